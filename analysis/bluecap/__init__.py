"""Makes and measures blue-noise point sets."""
