"""Results, progress and tables for a terminal."""
