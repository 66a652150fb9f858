"""A cake: its pieces, and what they are worth to a player."""
