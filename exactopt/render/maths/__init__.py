"""Trees and values as typeset mathematics, in any format."""
