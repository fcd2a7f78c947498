"""The alias method, the tabulated Poisson distribution and the gamma, against SciPy and NumPy."""

import warnings
from functools import partial

import numpy as np
from scipy.stats.sampling import DiscreteAliasUrn
from timing import seconds, speedup

from coursekit import variates

DRAWS = 1_000_000


def alias() -> None:
    """Time draws from 1,000 outcomes; both tables are built beforehand."""
    rng = np.random.default_rng(1)
    weights = rng.random(1000)
    ours, theirs = variates.Alias(weights), DiscreteAliasUrn(weights, random_state=rng)
    ratio = speedup(lambda: ours.sample(DRAWS, rng), lambda: theirs.rvs(DRAWS))
    print(f"alias: {ratio:.1f} times the speed of SciPy's DiscreteAliasUrn (target: at least 1)")


def poisson() -> None:
    """Time Poisson(6), building our table afresh for each call."""
    rng = np.random.default_rng(1)
    ratio = speedup(lambda: variates.Poisson(6).sample(DRAWS, rng), lambda: rng.poisson(6, DRAWS))
    print(f"Poisson(6): {ratio:.1f} times NumPy's speed (target: at least 3)")


def gamma() -> None:
    """Time Marsaglia and Tsang's method, which NumPy also uses, on each side of a shape of 1."""
    rng = np.random.default_rng(1)
    for shape in (0.5, 2.5, 100):
        ours = partial(variates.Gamma(shape, method="marsaglia-tsang").sample, DRAWS, rng)
        ratio = 1 / speedup(ours, partial(rng.gamma, shape, size=DRAWS))
        print(f"Gamma({shape}): {ratio:.2f} of NumPy's time (target: at most 2)")


def vose() -> None:
    """Time the construction of a table for a million weights."""
    weights = np.random.default_rng(1).random(1_000_000)
    ours = seconds(lambda: variates.Alias(weights), 5)
    with warnings.catch_warnings(action="ignore"):  # at this size SciPy warns of its own rounding
        theirs = seconds(lambda: DiscreteAliasUrn(weights), 5)
    print(f"a million weights: {ours:.2f} s, {ours / theirs:.0f} times SciPy's (target: about 1 s)")


if __name__ == "__main__":
    alias()
    poisson()
    gamma()
    vose()
