"""The JSON of the cloud recognisers: a table of layouts, and one reader that follows it."""
