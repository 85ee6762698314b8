"""What was asked: options, their checks and spelling, places, and the problem built from them."""
