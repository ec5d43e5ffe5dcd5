"""What `prove` found, in words and as a paper."""
