"""One result from several recognisers, or from one recogniser's n-best list."""
