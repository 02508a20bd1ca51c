"""The steps after the words are chosen. Each is a function from `Line`s to `Line`s."""
