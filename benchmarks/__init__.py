"""Measurements. `make bench` runs them all, and `make bench ONLY=round_trips` one."""
