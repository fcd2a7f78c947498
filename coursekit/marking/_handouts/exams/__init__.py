"""The papers and keys of a written exam.

Read ``request`` (the options), ``choice`` (which questions), ``versions`` (which numbers),
``pages`` and ``tables`` (the HTML), ``seating`` (who gets which version) and ``printing`` (the
files), in that order.
"""
