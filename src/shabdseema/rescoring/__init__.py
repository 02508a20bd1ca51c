"""Rerank the words of a lattice by their probability of being right."""
