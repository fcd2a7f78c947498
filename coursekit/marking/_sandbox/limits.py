"""What a student's code may use."""

SECONDS = 30.0  # of processor time, for one statement or for one test of a function
# The time limit for a whole submission is STEPS × SECONDS.
STEPS = 20
MEMORY = 2 * 10**9  # bytes
# The limit on the files in the code's working folder, in bytes.
FILES = 200 * 10**6
PROCESSES = 64
THREADS = 256
CORES = 2  # what os.cpu_count() reports, so that a pool of workers fits the limits on any machine
# The limit on an answer, in bytes of JSON. What the code prints is thrown away.
REPLY = 50 * 10**6

# The handouts promise these, and the standard library. The course's installation includes them.
PACKAGES = ("coursekit", "matplotlib", "numpy", "pandas", "scipy", "simpy", "sympy")

RUNNING = "COURSEKIT_MARKING"  # an environment variable that is set while a submission runs
