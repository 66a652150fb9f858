"""Prices at which nobody envies anybody, in exact arithmetic."""
