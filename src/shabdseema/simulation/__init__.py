"""Make the errors that a recogniser would make."""
