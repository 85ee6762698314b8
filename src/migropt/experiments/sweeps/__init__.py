"""`sweep`: a grid of runs, planned in blocks and resumable."""
