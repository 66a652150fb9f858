"""Indivisible goods: what bundles are worth to a player, and the rules for trading them."""
