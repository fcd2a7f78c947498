"""The tools that the checkers of exercises and of assignments share."""
