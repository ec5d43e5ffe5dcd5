"""Markdown, with its MyST and Quarto dialects."""
