"""The time of the spectral test on 64-bit multipliers.

It has no peer to race:
SymPy's lattice reduction fails its own assertions on numbers of this size.
"""

import random
import statistics
from functools import partial

from timing import seconds

from coursekit import lattice

MODULUS = 2**64
MULTIPLIERS = 100


def main() -> None:
    """Time the test on random multipliers."""
    rng = random.Random(1)
    times = [
        seconds(partial(lattice.worst_merit, rng.randrange(5, MODULUS, 8), MODULUS), 1)
        for _ in range(MULTIPLIERS)
    ]
    print(f"modulus 2**64, dimensions 2 to 8 together, {MULTIPLIERS} multipliers")
    print(
        f"median {statistics.median(times):.3f} s, slowest {max(times):.3f} s (target: under 1 s)"
    )


if __name__ == "__main__":
    main()
