"""Additive values as a matrix: local search, exact bounds, and proofs by prices."""
