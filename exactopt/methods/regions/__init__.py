"""The methods that step within a trust region."""
