"""The record of a run, and the statistics that are calculated from that record."""
