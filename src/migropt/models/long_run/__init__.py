"""The other papers' models: generations of 20 years, and the stationary state."""
