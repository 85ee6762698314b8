"""From problems to confirmed plans, through `door.plan`; and why there is none, if so."""
