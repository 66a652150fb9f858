"""The files of a secured broker, and a connection file for each party."""
