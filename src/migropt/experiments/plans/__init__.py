"""`project`, `target` and `optimize`: runs, their tables, prices, draws and remedies."""
