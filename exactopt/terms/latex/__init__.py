"""The parser for LaTeX mathematics."""
