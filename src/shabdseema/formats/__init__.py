"""Read the files that recognisers and people produce."""
