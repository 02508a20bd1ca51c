"""The stages between a Segmenter's input and its results. `decode.decode` calls them in order."""
