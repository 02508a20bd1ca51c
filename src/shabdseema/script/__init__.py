"""Notations, symbols and pronunciation. Imports no other part."""
