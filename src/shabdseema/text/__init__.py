"""Read text in any notation into symbols, and write symbols out again."""
