"""Deals from player to player: their terms, their messages and the procedure."""
