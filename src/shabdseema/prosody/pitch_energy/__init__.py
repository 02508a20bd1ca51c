"""Word boundary candidates from pitch patterns and energy valleys."""
