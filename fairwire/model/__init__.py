"""What is divided and how it is valued. Pure: no I/O and no event loop."""
