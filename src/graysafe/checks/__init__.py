"""Whether a figure will survive gray printing, from its artists or from its pixels."""
