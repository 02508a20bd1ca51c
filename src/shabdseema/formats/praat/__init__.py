"""TextGrids, and the aligner's formats that hold the same tiers."""
