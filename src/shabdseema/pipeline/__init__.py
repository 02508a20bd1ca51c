"""The stages between a Segmenter's input and its results. `stages.py` calls them in order."""
