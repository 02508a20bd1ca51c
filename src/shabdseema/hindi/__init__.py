"""What belongs to Hindi: its alphabets, pronunciation, spelling and syllables."""
