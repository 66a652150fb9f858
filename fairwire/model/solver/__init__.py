"""Proven optima, by mixed integer programming on HiGHS. Only `program` knows HiGHS."""
