"""What `analyse` and `compare` found."""
