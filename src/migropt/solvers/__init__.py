"""One window's decision: by Ipopt, by a search over one rate, or bounded by a linear program."""
