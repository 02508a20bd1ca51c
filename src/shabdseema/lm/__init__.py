"""Language models: back-off n-grams, and the word model that mixes them with classes."""
