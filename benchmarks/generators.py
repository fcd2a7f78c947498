"""The generators against NumPy, and the statistical tests against nistrng.

Run it from the project's folder with ``python benchmarks/generators.py``, after installing the
project with its ``benchmarks`` extra.
"""

import statistics

import numpy as np
from nistrng.sp800_22r1a import ApproximateEntropyTest
from timing import seconds

from coursekit import generators, randomness

FLOATS, BITS = 1_000_000, 100_000


def floats(name: str, target: str) -> None:
    """Time a million floats, in alternation with NumPy."""
    ours, theirs = generators.named(name, seed=1), np.random.default_rng(1)
    ratios = [
        seconds(lambda: ours.random(FLOATS), 9) / seconds(lambda: theirs.random(FLOATS), 9)
        for _ in range(15)
    ]
    print(f"{name}: {statistics.median(ratios):.2f} of NumPy's time (target: {target})")


def approximate_entropy() -> None:
    """Time the same bits with m = 2, which is the length that nistrng chooses."""
    bits = np.random.default_rng(1).integers(2, size=BITS)
    slow = seconds(lambda: ApproximateEntropyTest().run(bits), 3)
    fast = seconds(lambda: randomness.approximate_entropy(bits, 1, m=2), 21)
    print(f"approximate entropy: {slow / fast:,.0f} times nistrng's speed (target: at least 100)")


def lab() -> None:
    """Time the table of 4 generators, 3 tests and 100 seeds."""
    print(f"lab table: {seconds(lambda: randomness.lab_table(rng=1), 5):.2f} s (target: about 1 s)")


if __name__ == "__main__":
    for generator in ("minstd", "randu"):
        floats(generator, "at most 1.25")
    for generator in ("xorshift32", "kiss", "mrg32k3a"):
        floats(generator, "at most 15, and towards 5")
    floats("mitchell-moore", "none")
    approximate_entropy()
    lab()
