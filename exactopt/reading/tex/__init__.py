"""LaTeX's running text. The other formats become its tokens."""
