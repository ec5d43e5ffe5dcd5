"""A document before it has a format, and the formats that it can take."""
