"""One calculation as a chain: its names, its parts, its numbers and its result."""
