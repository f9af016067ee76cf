"""Ways to make a scale: the paper's solver and search, the designer, repair, palettes."""
