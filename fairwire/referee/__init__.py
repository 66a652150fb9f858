"""The referee's side: runs a coordinator, checks every answer, and keeps the record."""
