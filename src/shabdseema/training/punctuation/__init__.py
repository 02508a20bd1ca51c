"""Train the punctuation model."""
