"""Read a picture from its pixels."""
