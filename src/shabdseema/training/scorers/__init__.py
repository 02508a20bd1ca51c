"""Train the n-gram scorers of boundaries and of errors, on text and simulated errors."""
