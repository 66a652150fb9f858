"""Procedures in which players bid once, and money or one split good evens things out."""
