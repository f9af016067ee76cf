"""Mend a live figure in place, so that it can be undone."""
