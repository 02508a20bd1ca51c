"""JSON results and manifests."""
