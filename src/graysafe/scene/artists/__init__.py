"""Read a live matplotlib figure from its artists, without drawing it."""
