"""What gives away a generator that is made only of shifts and exclusive ors."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import Integers
from coursekit.generators._modern import MT19937

_MOST_BITS = 200_000  # the work grows as the square of their number
_WORDS = MT19937._WORDS


def linear_complexity(bits: ArrayLike) -> Integers:
    """Return, after each bit, the order of the shortest recurrence modulo 2 that gives all so far.

    For n random bits it is close to n/2. For a linear generator it stops growing at the size of the
    state. This is Berlekamp and Massey's algorithm.

    Parameters
    ----------
    bits : array of 0 and 1
        At most 200,000.

    Examples
    --------
    >>> from coursekit.generators import bit, named
    >>> int(linear_complexity(bit(named("xorshift32", seed=1).raw(1000), 1))[-1])
    32
    """
    values = _checks.natural_array("bits", bits)
    if values.ndim != 1 or (values > 1).any():
        raise ValueError("bits must be a flat sequence of 0 and 1: use generators.bit on outputs")
    _checks.integer("the number of bits", len(values), low=1, high=_MOST_BITS)
    # Bit j of a rule says whether it adds in the value from j steps back, and bit j of the history
    # is that value. A rule that is right has a sum of 0.
    rule, spare, history, order, orders = 1, 1, 0, 0, []
    for n, value in enumerate(values.tolist()):
        history, spare = (history << 1) | value, spare << 1
        if (rule & history).bit_count() % 2:
            # The spare rule, shifted like this, fails only here. So the sum of the two is right.
            mended = rule ^ spare
            if 2 * order <= n:
                spare, order = rule, n + 1 - order
            rule = mended
        orders.append(order)
    return np.array(orders)


def recover_mt19937(outputs: ArrayLike) -> MT19937:
    """Return a Mersenne Twister that goes on from these 32-bit outputs of another.

    Parameters
    ----------
    outputs : array of int
        At least 624 in a row. Any beyond those are used to check the result.

    Examples
    --------
    >>> import random
    >>> secret = random.Random(1)
    >>> copy = recover_mt19937([secret.getrandbits(32) for _ in range(624)])
    >>> copy.raw() == secret.getrandbits(32)
    True
    """
    values = _checks.natural_array("outputs", outputs)
    if values.ndim != 1 or len(values) < _WORDS or int(values.max()) >= 2**32:
        raise ValueError(f"outputs must be a flat sequence of at least {_WORDS} 32-bit integers")
    copy = MT19937([_untempered(y) for y in values[:_WORDS].tolist()])
    if not np.array_equal(copy.raw(len(values) - _WORDS), values[_WORDS:]):
        raise ValueError("outputs are not successive values of a Mersenne Twister")
    return copy


def _untempered(y: int) -> int:
    """Undo, last first, the four steps that turn a word of the state into an output."""
    for shift, mask in [(-18, 2**32 - 1), (15, 0xEFC60000), (7, 0x9D2C5680), (-11, 2**32 - 1)]:
        x = y
        for _ in range(32 // abs(shift)):  # each turn gets another `shift` bits of x right
            x = y ^ ((x << shift if shift > 0 else x >> -shift) & mask)
        y = x
    return y
