"""Proven optima, by search, bounds and integer programs. Nothing outside knows HiGHS."""
