"""The methods that choose a direction and then a step along it."""
