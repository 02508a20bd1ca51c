"""Train a small-vocabulary speech recogniser."""
