"""Learn the errors of a real recogniser."""
