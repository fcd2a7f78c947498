"""The generators that the course calls by name."""

from collections.abc import Callable
from functools import partial

from coursekit import _checks
from coursekit.generators._base import UniformGenerator
from coursekit.generators._lcg import LCG
from coursekit.generators._middle_square import MiddleSquare
from coursekit.generators._modern import MT19937, PCG64

_MAKERS: dict[str, Callable[[int], UniformGenerator]] = {
    "middle-square": MiddleSquare,
    "randu": partial(LCG, 65539, 0, 2**31),
    "randu16": partial(LCG, 259, 0, 2**15),
    "minstd": partial(LCG, 16807, 0, 2**31 - 1),
    "mt19937": MT19937,
    "pcg64": PCG64,
}

NAMES = tuple(_MAKERS)


def named(name: str, seed: int) -> UniformGenerator:
    """Return a well-known generator, started from ``seed``.

    Parameters
    ----------
    name : str
        One of `NAMES`, in any letter case.
    seed : int
        The starting state, or what it is made from.

    Examples
    --------
    >>> named("randu", seed=1)
    LCG(a=65539, c=0, m=2147483648, seed=1)
    """
    key = name.lower() if isinstance(name, str) else name
    _checks.one_of("name", key, NAMES)
    return _MAKERS[key](seed)
