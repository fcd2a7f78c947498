"""What an assignment is made of: its questions, the forms of its answers, and its files."""
