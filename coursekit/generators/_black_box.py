"""Working out what is inside a generator from its outputs alone."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass

from coursekit import _checks
from coursekit._display import Result
from coursekit.generators._factors import coprime_part
from coursekit.generators._lcg import LCG

_FEWEST, _SAFE, _ENOUGH = 6, 16, 64  # outputs: to try at all, to be confident, to use in the search


@dataclass(frozen=True, repr=False)
class StepTest(Result):
    """The evidence on whether each output is decided by the k before it.

    Attributes
    ----------
    k : int
    repeats : int
        How often a run of k outputs had been seen before. With none, there is no evidence.
    contradictions : int
        How often it was then followed by a different output. One is enough to rule k out.
    """

    k: int
    repeats: int
    contradictions: int


def step_test(outputs: Iterable[int], k: int) -> StepTest:
    """Test whether a black box could be a k-step generator: equal runs must have equal sequels.

    Examples
    --------
    >>> fibonacci = [1, 1, 2, 3, 0, 3, 3, 1, 4, 0, 4, 4, 3, 2, 0, 2, 2, 4, 1, 0, 1, 1, 2, 3]
    >>> step_test(fibonacci, k=1).contradictions, step_test(fibonacci, k=2)
    (16, StepTest(k=2, repeats=2, contradictions=0))
    """
    k = _checks.integer("k", k, low=1, high=1000)
    values = _whole_numbers(outputs, fewest=k + 1)
    sequels: dict[tuple[int, ...], int] = {}
    repeats = contradictions = 0
    for n in range(k, len(values)):
        run = tuple(values[n - k : n])
        repeats += run in sequels
        contradictions += sequels.setdefault(run, values[n]) != values[n]
    return StepTest(k, repeats, contradictions)


def recover_lcg(outputs: Iterable[int]) -> LCG:
    """Find the multiplier, increment and modulus behind successive outputs of an LCG.

    Parameters
    ----------
    outputs : sequence of int
        Whole states, as from ``raw``. About 20 are enough for a modulus of any size.

    Returns
    -------
    LCG
        Its next output follows the last one given. Where several generators fit, it has the
        largest modulus and then the smallest multiplier.

    Raises
    ------
    ValueError
        If the outputs fit no LCG, or say nothing about the modulus.

    Examples
    --------
    >>> recover_lcg(LCG(a=69069, c=1, m=2**32, seed=1).raw(20))
    LCG(a=69069, c=1, m=4294967296, seed=...)
    """
    x = _whole_numbers(outputs, fewest=_FEWEST)
    a, m = _multiplier_and_modulus([after - before for before, after in itertools.pairwise(x)])
    c = (x[1] - a * x[0]) % m
    if m <= max(x) or any((a * before + c) % m != after for before, after in itertools.pairwise(x)):
        raise ValueError(
            "outputs fit no LCG: no modulus above the largest of them explains them all. "
            "They must be successive and whole, with no bits dropped"
        )
    if len(x) < _SAFE:
        _checks.warn(
            f"with only {len(x)} outputs, m may be a multiple of the true modulus; give 20"
        )
    return LCG(a, c, m, seed=x[-1])


def _multiplier_and_modulus(differences: list[int]) -> tuple[int, int]:
    """Solve d[n+1] ≡ a d[n] mod m, from which the increment has cancelled."""
    # A factor common to all the differences divides m too (for RANDU it is 2): set it aside.
    common = math.gcd(*differences) or 1
    pairs = list(itertools.pairwise(d // common for d in differences[:_ENOUGH]))
    # Both products are a·p·r modulo m, so m divides every such determinant.
    m = math.gcd(*(p * s - q * r for (p, q), (r, s) in itertools.combinations(pairs, 2)))
    if m == 0:
        raise ValueError(
            "outputs never wrap around, so they say nothing about the modulus: give more of them"
        )
    # No single difference need be invertible. Euclid's algorithm finds a combination that is.
    before, after = 0, 0
    for p, q in pairs:
        while p:
            times = before // p
            before, after, p, q = p, q, before - times * p, after - times * q
    m = coprime_part(m, before)
    return after * pow(before, -1, m) % m, m * common


def _whole_numbers(outputs: Iterable[int], fewest: int) -> list[int]:
    if not _checks.is_sequence(outputs):
        raise TypeError(f"outputs must be a list or an array, got {_checks.shown(outputs)}")
    values = [_checks.integer("each of outputs, as from raw(),", x, low=0) for x in outputs]
    if len(values) < fewest:
        raise ValueError(f"outputs must hold at least {fewest} values, got {len(values)}")
    return values
