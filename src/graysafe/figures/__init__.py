"""Previews and checks of users' figures, and diagnostic plots."""
