"""Optima where some goods may be split. These are proven to a tolerance."""
