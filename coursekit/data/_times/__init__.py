"""Deciding what a column of times means, and on which day each time is."""
