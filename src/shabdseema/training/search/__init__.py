"""Fit the weights of the scores, the reranker and the confidences on held-out lines."""
