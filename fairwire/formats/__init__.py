"""Users' files: scenarios, valuations and transcripts."""
