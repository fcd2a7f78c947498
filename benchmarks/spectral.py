"""The time of the spectral test on 64-bit multipliers.

Run it from the project's folder with ``python benchmarks/spectral.py``. It has no peer to race:
SymPy's lattice reduction fails its own assertions on numbers of this size.
"""

import random
import statistics
import time

from coursekit import lattice

MODULUS = 2**64
MULTIPLIERS = 100


def seconds(a: int) -> float:
    """Return the time taken for all the dimensions from 2 to 8."""
    start = time.perf_counter()
    lattice.worst_merit(a, MODULUS)
    return time.perf_counter() - start


def main() -> None:
    """Time the test on random multipliers."""
    rng = random.Random(1)
    times = [seconds(rng.randrange(5, MODULUS, 8)) for _ in range(MULTIPLIERS)]
    print(f"modulus 2**64, dimensions 2 to 8 together, {MULTIPLIERS} multipliers")
    print(
        f"median {statistics.median(times):.3f} s, slowest {max(times):.3f} s (target: under 1 s)"
    )


if __name__ == "__main__":
    main()
