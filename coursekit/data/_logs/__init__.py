"""Reading the log of a queue, and working out the times that the log does not give."""
