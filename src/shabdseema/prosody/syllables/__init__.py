"""Syllable segmentation by group delay (Janakiraman, Chaitanya Kumar and Murthy)."""
