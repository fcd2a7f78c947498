"""Finding the table in a file: its encoding, its separator, its header and its rows."""
