"""Tests of a sequence of bits, as defined in NIST's Special Publication 800-22.

Each takes ``values`` and ``bits``, and reads them as `to_bits` does.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coursekit import _checks
from coursekit._types import Floats, Integers
from coursekit.randomness._outcome import Outcome, from_chi_square, two_sided

_BYTES_PER_BIT = 10  # what the hungriest test needs
_FEWEST_BITS = 100


def to_bits(values: ArrayLike, bits: int) -> NDArray[np.uint8]:
    """Write out the low ``bits`` bits of each value, highest first, as one long sequence.

    Parameters
    ----------
    values : array of int
        At least 0, of any size and any integer type.
    bits : int
        From 1 to 1,024; use 1 for values that are bits already. At most 200 million bits in all.

    Examples
    --------
    >>> to_bits([1, 6], bits=3)
    array([0, 0, 1, 1, 1, 0], dtype=uint8)
    """
    bits = _checks.integer("bits", bits, low=1, high=1024)
    array = _checks.natural_array("values", values)
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"values must be a flat, non-empty sequence, got shape {array.shape}")
    _checks.fits_in_memory("the number of bits", array.size * bits, _BYTES_PER_BIT)
    width = -(-bits // 8)  # in bytes
    if array.dtype == object or width > 8:
        packed = b"".join((int(x) % 256**width).to_bytes(width, "big") for x in array)
        octets = np.frombuffer(packed, dtype=np.uint8).reshape(-1, width)
    elif bits == 1:
        return (array & 1).astype(np.uint8)
    else:
        octets = array.astype(">u8").view(np.uint8).reshape(-1, 8)[:, 8 - width :]
    return np.unpackbits(octets, axis=1)[:, -bits:].ravel()


def _sequence(values: ArrayLike, bits: int) -> NDArray[np.uint8]:
    sequence = to_bits(values, bits)
    if len(sequence) < _FEWEST_BITS:
        _checks.warn(f"{len(sequence)} bits give only a rough p-value; use at least {_FEWEST_BITS}")
    return sequence


def monobit(values: ArrayLike, bits: int) -> Outcome:
    """Test that ones and zeros are equally common. The statistic is |ones - zeros| / √n.

    Examples
    --------
    >>> monobit([1] * 60 + [0] * 40, bits=1)
    Outcome(statistic=2, pvalue=0.0455003)
    """
    sequence = _sequence(values, bits)
    statistic = abs(2 * int(np.count_nonzero(sequence)) - len(sequence)) / math.sqrt(len(sequence))
    return Outcome(statistic, two_sided(statistic))


def runs(values: ArrayLike, bits: int) -> Outcome:
    """Test that the bits change neither too often nor too seldom. The statistic counts the runs.

    If the share of ones is 2/√n or more from one half, the test does not apply, and the p-value
    is given as 0.

    Examples
    --------
    >>> runs([0, 1] * 50, bits=1)
    Outcome(statistic=100, pvalue=1.52397e-23)
    """
    sequence = _sequence(values, bits)
    n, share = len(sequence), np.count_nonzero(sequence) / len(sequence)
    count = 1.0 + np.count_nonzero(sequence[1:] != sequence[:-1])
    spread = share * (1 - share)
    if abs(share - 0.5) >= 2 / math.sqrt(n) or spread == 0:
        return Outcome(float(count), 0.0)
    return Outcome(float(count), two_sided((count - 2 * n * spread) / (2 * math.sqrt(n) * spread)))


def run_lengths(values: ArrayLike, bits: int, longest: int = 10) -> tuple[Integers, Floats]:
    """Count the runs of equal bits of length 1, 2, … ``longest``, the last with all longer ones.

    Returns
    -------
    observed, expected : ndarray
        The counts, and their exact means for fair independent bits.

    Examples
    --------
    >>> run_lengths([1, 0, 0, 1, 1, 0, 1, 0, 1, 1], bits=1, longest=3)
    (array([4, 3, 0]), array([3.   , 1.375, 1.125]))
    """
    sequence = to_bits(values, bits)
    n = len(sequence)
    longest = _checks.integer("longest", longest, low=1, high=min(n, 64))
    lengths = np.diff(np.flatnonzero(sequence[1:] != sequence[:-1]), prepend=-1, append=n - 1)
    k = np.arange(1, longest + 1)
    # A run of k or more starts at the first bit with chance 2/2**k, and at n - k others with half.
    at_least = (n - k + 2) / 2.0**k
    observed = np.bincount(lengths.clip(max=longest), minlength=longest + 1)[1:]
    return observed, -np.diff(at_least, append=0)


def block_frequency(values: ArrayLike, bits: int, block: int) -> Outcome:
    """Test by χ² that ones make up half of each block of ``block`` bits. Spare bits are ignored.

    Examples
    --------
    >>> block_frequency([1] * 50 + [0] * 50, bits=1, block=25)
    Outcome(statistic=100, pvalue=9.83662e-21, dof=4)
    """
    sequence = _sequence(values, bits)
    block = _checks.integer("block", block, low=2, high=len(sequence))
    count = len(sequence) // block
    if block < 20:
        _checks.warn(f"blocks of {block} bits give only a rough p-value; use at least 20")
    shares = sequence[: count * block].reshape(count, block).mean(axis=1)
    return from_chi_square(4 * block * ((shares - 0.5) ** 2).sum(), dof=count)


def cusum(values: ArrayLike, bits: int) -> Outcome:
    """Test how far from 0 the walk strays that steps up for each one, and down for each zero.

    Examples
    --------
    >>> cusum(np.ones(256, dtype=np.int8), bits=1)
    Outcome(statistic=256, pvalue=2.5555e-57)
    """
    from scipy.special import ndtr  # slow to load

    sequence = _sequence(values, bits)
    walk = np.cumsum(2 * sequence.view(np.int8) - 1, dtype=np.int32)
    n, furthest = len(sequence), int(max(walk.max(), -walk.min()))

    def band(centres: Integers) -> float:
        """Return the normal distribution's mass within one of these multiples of furthest/√n."""
        # Taken from the tail, where subtracting numbers close to 1 would lose every digit.
        far = np.abs(centres) * furthest / math.sqrt(n)
        return float(
            (ndtr(furthest / math.sqrt(n) - far) - ndtr(-furthest / math.sqrt(n) - far)).sum()
        )

    # The reflection principle gives an alternating sum. Its limits are truncated as in NIST's code.
    last = int((n / furthest - 1) / 4)
    subtracted = np.arange(int((-n / furthest + 1) / 4), last + 1)
    added = np.arange(int((-n / furthest - 3) / 4), last + 1)
    pvalue = two_sided(furthest / math.sqrt(n))  # 1 less the central band
    pvalue += band(4 * added + 2) - band(4 * subtracted[subtracted != 0])
    return Outcome(float(furthest), min(1.0, pvalue))


def approximate_entropy(values: ArrayLike, bits: int, m: int) -> Outcome:
    """Test that ``m`` bits are no help in guessing the next. The sequence is read as a ring.

    The approximate entropy is the uncertainty left about a bit, given the m before it; at best
    ln 2. The statistic, 2n(ln 2 - entropy), follows the χ² distribution with 2**m degrees of
    freedom.

    Parameters
    ----------
    values, bits
        As for `to_bits`.
    m : int
        From 1 to 24. It should be below log2(n) - 5.

    Examples
    --------
    >>> approximate_entropy([0, 1] * 200, bits=1, m=2).pvalue < 1e-100
    True
    """
    sequence = _sequence(values, bits)
    n = len(sequence)
    m = _checks.integer("m", m, low=1, high=min(24, n))
    if n >= _FEWEST_BITS and 2 ** (m + 5) > n:
        _checks.warn(f"m = {m} needs over {2 ** (m + 5):,} bits for a sound p-value, got {n:,}")
    ring = np.concatenate([sequence, sequence[:m]])
    patterns: Integers = np.zeros(n, dtype=np.uint16 if m < 16 else np.uint32)
    for place in range(m + 1):
        patterns <<= 1
        patterns |= ring[place : place + n]
    longer = np.bincount(patterns, minlength=2 ** (m + 1))
    shorter = longer[0::2] + longer[1::2]
    entropy = _entropy(longer) - _entropy(shorter)
    return from_chi_square(max(0.0, 2 * n * (math.log(2) - entropy)), dof=2**m)


def _entropy(counts: Integers) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(-(shares * np.log(shares)).sum())
