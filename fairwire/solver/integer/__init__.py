"""Any language and any limits, as integer programs that are checked in exact fractions."""
