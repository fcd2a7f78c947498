"""Giving each student or pair a variant, and a notebook to work in."""
