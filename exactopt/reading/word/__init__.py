"""Word files: `body` walks the text, `omml` writes its equations as LaTeX, `typed` finds those typed as text."""
