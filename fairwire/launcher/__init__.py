"""Starts a broker, players and a referee on one machine."""
