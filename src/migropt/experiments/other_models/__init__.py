"""The other papers' systems: `replacement`, `generations` and `stationary`."""
