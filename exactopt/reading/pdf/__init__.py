"""Typeset PDF. `ink` finds the glyphs and rules, `maths` their structure, and `text` the document around it."""
