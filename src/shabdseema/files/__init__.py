"""Read and write users' files safely: lines of text, small tables, and output."""
