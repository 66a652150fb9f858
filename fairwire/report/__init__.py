"""Outputs of a run, for people."""
