"""The experiments of Ramana Rao and Yegnanarayana (1991), on any corpus."""

LEVELS = (0.0, 0.1, 0.25, 0.4, 0.5)
"""The paper's error levels."""
