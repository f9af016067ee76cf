"""Read a PDF or SVG page from its shapes."""
