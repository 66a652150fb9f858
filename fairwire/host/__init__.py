"""People as players: a lobby, and the page on which a person plays."""
