"""Train a model from text, recogniser pairs or aligned speech."""
