"""Plain-text formats that are read a line at a time."""
