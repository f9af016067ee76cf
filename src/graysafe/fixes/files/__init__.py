"""Recolor a finished file: its pixels, or the shapes of a PDF or an SVG."""
