"""The gallery: its pictures, its README and its interactive page."""
