"""Hidden Markov models of the F0 shapes of morae (Hirose and Iwano, 1997)."""
