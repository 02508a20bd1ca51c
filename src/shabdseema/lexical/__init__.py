"""Match subsentences against the lexicon and the language model."""
