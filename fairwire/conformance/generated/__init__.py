"""Names, valuations and queries that a seed draws, made to be awkward."""
