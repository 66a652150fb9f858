"""The player's side: strategies, and the agent that plays one over a link."""
