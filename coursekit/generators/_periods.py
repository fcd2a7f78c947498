"""Periods of congruential generators, from number theory."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from coursekit import _checks
from coursekit._display import Result, html_table
from coursekit._types import Integers
from coursekit.generators import _affine
from coursekit.generators._factors import coprime_part, prime_factors
from coursekit.generators._linear import smallest_period

_LARGEST_TABLE = 512


@dataclass(frozen=True, repr=False)
class HullDobell(Result):
    """The three conditions for a full period, as `hull_dobell` found them.

    Attributes
    ----------
    coprime : bool
        c and m have no common factor.
    prime_factors : bool
        Every prime that divides m divides a - 1.
    multiple_of_four : bool
        If 4 divides m, it divides a - 1.
    full_period : bool
        All three hold. The verdict itself is true or false accordingly.
    reasons : tuple of str
        For each condition, why it holds or fails.
    """

    coprime: bool
    prime_factors: bool
    multiple_of_four: bool
    full_period: bool
    reasons: tuple[str, str, str] = field(repr=False)

    def __bool__(self) -> bool:
        return self.full_period

    @property
    def faults(self) -> list[str]:
        """The reasons of the conditions that fail."""
        holds = (self.coprime, self.prime_factors, self.multiple_of_four)
        return [reason for ok, reason in zip(holds, self.reasons, strict=True) if not ok]

    def _repr_html_(self) -> str:
        conditions = {
            "1. c and m have no common factor": self.coprime,
            "2. every prime factor of m divides a − 1": self.prime_factors,
            "3. if 4 divides m, it divides a − 1": self.multiple_of_four,
            "Full period": self.full_period,
        }
        rows = [
            (condition, "yes" if holds else "NO", reason)
            for (condition, holds), reason in zip(
                conditions.items(), (*self.reasons, ""), strict=True
            )
        ]
        return html_table(["Hull–Dobell", "holds", "because"], rows)


def hull_dobell(a: int, c: int, m: int) -> HullDobell:
    """Tell whether x ← (a x + c) mod m visits all m states, and why.

    Parameters
    ----------
    a, c, m : int
        The multiplier, the increment and the modulus, of any size.

    See Also
    --------
    multiplicative_order : The period when c = 0.

    References
    ----------
    Hull and Dobell (1962), "Random number generators", SIAM Review 4.

    Examples
    --------
    >>> hull_dobell(a=3, c=1, m=16)
    HullDobell(coprime=True, prime_factors=True, multiple_of_four=False, full_period=False)
    >>> hull_dobell(a=3, c=1, m=16).faults
    ['4 divides m but not a − 1 = 2']
    """
    a, c, m = _affine.parameters(a, c, m)
    common = math.gcd(c, m)
    missed = coprime_part(m, a - 1)
    holds = (common == 1, missed == 1, m % 4 != 0 or (a - 1) % 4 == 0)
    less_one = f"a − 1 = {_checks.shown(a - 1)}"
    reasons = (
        f"gcd(c, m) = {_checks.shown(common)}",
        f"each one divides {less_one}"
        if holds[1]
        else f"{_small_factor(missed)} divides m but not {less_one}",
        "4 does not divide m"
        if m % 4
        else f"4 divides m {'and' if holds[2] else 'but not'} {less_one}",
    )
    return HullDobell(*holds, full_period=all(holds), reasons=reasons)


def _small_factor(n: int) -> str:
    """Name the smallest prime factor of ``n`` if it is easily found, or else ``n`` itself."""
    return _checks.shown(next((d for d in range(2, 1000) if n % d == 0), n))


def period(a: int, c: int, m: int, x: int) -> int:
    """Return the length of the cycle that the state ``x`` leads to."""
    # Modulo a prime power that shares a factor with a, the state soon stops changing. Modulo the
    # rest of m the step can be undone, so x is on its cycle already.
    m = coprime_part(m, a)
    x %= m
    if hull_dobell(a, c, m):
        return m
    # The period divides the product of p^e (p - 1) over the prime powers p^e of m.
    length, primes = m, set()
    for p, _ in prime_factors(m):
        length *= p - 1
        primes |= {p, *(q for q, _ in prime_factors(p - 1))}
    return smallest_period(length, primes, lambda steps: _affine.advance(x, steps, a, c, m) == x)


def multiplicative_order(a: int, m: int) -> int:
    """Return the smallest n ≥ 1 with aⁿ ≡ 1 mod m: the period of x ← a x mod m from seed 1.

    Examples
    --------
    >>> multiplicative_order(3, 31), multiplicative_order(2, 31)
    (30, 5)
    """
    a, _, m = _affine.parameters(a, 0, m)
    if math.gcd(a, m) != 1:
        raise ValueError(
            f"a = {_checks.shown(a)} and m = {_checks.shown(m)} have a common factor, so no "
            "power of a is 1 mod m; LCG(a, 0, m, seed).period() covers that case"
        )
    return period(a, 0, m, 1)


def is_primitive_root(a: int, m: int) -> bool:
    """Tell whether the powers of ``a`` give every number that has no factor in common with m.

    For a prime m, this says that x ← a x mod m has period m - 1.

    Examples
    --------
    >>> [a for a in range(1, 11) if is_primitive_root(a, 11)]
    [2, 6, 7, 8]
    """
    a, _, m = _affine.parameters(a, 0, m)
    totient = math.prod(p ** (e - 1) * (p - 1) for p, e in prime_factors(m))
    return math.gcd(a, m) == 1 and multiplicative_order(a, m) == totient


def period_table(m: int, seed: int) -> Integers:
    """Return the period of every LCG with modulus ``m``, found by running them all at once.

    Parameters
    ----------
    m : int
        The modulus, at most 512.
    seed : int
        The state from which each generator starts.

    Returns
    -------
    ndarray
        Of shape (m, m), indexed by ``[a, c]``.

    Examples
    --------
    >>> int(period_table(10, seed=7)[7, 7])
    4
    """
    m = _checks.integer("the modulus m", m, low=1, high=_LARGEST_TABLE)
    a, c = np.indices((m, m), dtype=np.int32)
    x = np.full_like(a, _checks.integer("seed", seed, low=0) % m)
    for _ in range(m.bit_length()):  # no tail of an LCG is longer than log2(m)
        x = (a * x + c) % m
    start, periods = x, np.zeros((m, m), dtype=np.int64)
    for steps in range(1, m + 1):
        x = (a * x + c) % m
        periods[(x == start) & (periods == 0)] = steps
    return periods
