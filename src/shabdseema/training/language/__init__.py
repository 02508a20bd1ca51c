"""Train the language model and the lexicons, or bring a text or an ARPA model into them."""
