"""Trained figures: versioned, checked on load, never pickled."""
