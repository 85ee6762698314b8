"""What happens under a plan: groups, demography, the economy, the simulation and its responses."""
