"""What a student's code may use."""

SECONDS = 30.0  # of processor time, for one statement or for one trial of a function
STEPS = 20  # a whole hand-in may take as long as this many statements that reach their limit
MEMORY = 2 * 10**9  # bytes
FILES = 200 * 10**6  # bytes, in the folder that it runs in
PROCESSES = 64
REPLY = 50 * 10**6  # bytes, for an answer as text. What it prints is thrown away.
