"""Train the part `roman` from words and sentences as people typed them in Roman letters."""
