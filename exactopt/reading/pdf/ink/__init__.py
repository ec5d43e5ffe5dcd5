"""From the bytes of a PDF to the glyphs and rules of each page, in the order in which they are drawn."""
