"""The stages between a Segmenter's input and its results."""
