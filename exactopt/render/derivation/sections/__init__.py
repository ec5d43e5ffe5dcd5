"""The parts of a derivation, from the problem to the checks."""
