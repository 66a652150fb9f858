"""Integer programs on plain numbers. These know nothing of players or valuations."""
