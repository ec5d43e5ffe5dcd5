"""From rows of boxes to headings, paragraphs, displays and tables, written down as LaTeX."""
