"""A run as a page: the offline report, and the live page."""
