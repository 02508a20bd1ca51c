"""What `correct` does to a line's text before decoding and after it."""
