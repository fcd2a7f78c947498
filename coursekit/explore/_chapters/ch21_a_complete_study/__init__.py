"""Explorers of the measured worker, and of the student's own file."""
