"""The two-pass decoder: a word lattice for each subsentence, then rescoring."""
