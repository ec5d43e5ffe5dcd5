"""What `check` found, for the terminal, JSON, CSV and HTML."""
