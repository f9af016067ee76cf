"""Apply remedies: to the artists of a live figure, to pixels, or to a vector file."""
