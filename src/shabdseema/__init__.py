"""Turn what a Hindi speech recogniser emits into words."""
