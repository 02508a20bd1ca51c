"""The analysis of a recording that every detector shares."""
