"""Welfare, envy and axioms: the measures by which a division is judged."""
