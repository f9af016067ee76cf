"""What a color is: hue and chroma, gray models, color vision, tables of colors."""
