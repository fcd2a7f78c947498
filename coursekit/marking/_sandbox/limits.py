"""What a student's code may use."""

SECONDS = 30.0  # of processor time, for one statement or for one test of a function
STEPS = 20  # a whole submission may take as long as this many statements that reach their limit
MEMORY = 2 * 10**9  # bytes
FILES = 200 * 10**6  # bytes, in the folder that it runs in
PROCESSES = 64
THREADS = 256
CORES = 2  # what os.cpu_count() reports, so that a pool of workers fits the limits on any machine
REPLY = 50 * 10**6  # bytes, for an answer as text. What the code prints is thrown away.

# The handouts promise these, and the standard library. The course's installation includes them.
PACKAGES = ("coursekit", "matplotlib", "numpy", "pandas", "scipy", "simpy", "sympy")

RUNNING = "COURSEKIT_MARKING"  # an environment variable that is set while a submission runs
