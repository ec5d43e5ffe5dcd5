"""What `solve` found."""
