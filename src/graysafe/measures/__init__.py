"""Numbers about a table of colors, and the verdicts that follow from them."""
