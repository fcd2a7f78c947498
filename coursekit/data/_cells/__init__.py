"""Reading the text of one cell as a number, a length of time, a date or a clock time."""
