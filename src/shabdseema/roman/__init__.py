"""Everyday Roman Hindi: how people type it, and how it is read, spelt and recognised."""
