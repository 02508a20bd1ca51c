"""Evidence for each gap, and the subsentences that it cuts a line into."""
