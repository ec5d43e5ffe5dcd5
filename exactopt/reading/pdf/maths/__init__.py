"""From glyphs and rules to rows of boxes. Lengths are in ems unless they are coordinates.

A typesetter draws each structure in one go, so its parts are neighbours in drawing order. Geometry says which is which.
"""
