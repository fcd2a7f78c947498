"""The generators that the course calls by name."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from coursekit import _checks
from coursekit.generators._base import UniformGenerator
from coursekit.generators._combined import KISS, LEcuyer88, MRG32k3a
from coursekit.generators._lcg import LCG
from coursekit.generators._middle_square import MiddleSquare
from coursekit.generators._modern import MT19937, PCG64
from coursekit.generators._recursive import mitchell_moore
from coursekit.generators._seeding import Seed
from coursekit.generators._shift_register import ShiftRegister
from coursekit.generators._shuffles import KnuthB

_MAKERS: dict[str, Callable[..., UniformGenerator]] = {
    "middle-square": MiddleSquare,
    "randu": partial(LCG, 65539, 0, 2**31),
    "randu16": partial(LCG, 259, 0, 2**15),
    "minstd": partial(LCG, 16807, 0, 2**31 - 1),
    "mitchell-moore": mitchell_moore,
    "lecuyer88": LEcuyer88,
    "knuth-b": KnuthB,
    "xorshift32": partial(ShiftRegister, (13, -17, 5), 32),
    "kiss": KISS,
    "mrg32k3a": MRG32k3a,
    "mt19937": MT19937,
    "pcg64": PCG64,
}

NAMES = tuple(_MAKERS)


def named(name: str, seed: Seed) -> UniformGenerator:
    """Return a well-known generator, started from ``seed``.

    Parameters
    ----------
    name : str
        One of `NAMES`, in any letter case.
    seed : int or sequence of int
        One integer. A generator with several words of state also takes them all, as its
        ``state`` gives them.

    Examples
    --------
    >>> named("randu", seed=1)
    LCG(a=65539, c=0, m=2147483648, seed=1)
    """
    key = name.lower() if isinstance(name, str) else name
    _checks.one_of("name", key, NAMES)
    return _MAKERS[key](seed)
