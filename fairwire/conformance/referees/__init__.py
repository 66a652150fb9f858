"""The kit the other way round: its agents play under someone else's referee."""
