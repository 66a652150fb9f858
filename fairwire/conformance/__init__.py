"""The conformance kit: cases, named by clause, that judge someone else's agent."""
