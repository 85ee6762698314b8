"""The control problem, written once: as data, as the full Pyomo model, and as the condensed one."""
