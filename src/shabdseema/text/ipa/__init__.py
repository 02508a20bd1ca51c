"""Read the IPA as different engines and phonemisers write it."""
