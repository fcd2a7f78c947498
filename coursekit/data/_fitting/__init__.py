"""Fitting distributions to measurements, and checking that the fit means something."""
