"""The ``rng`` that is lent to a student's function."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NoReturn

import numpy as np

from coursekit._types import Floats, Size


@dataclass
class Uniforms:
    """An ``rng`` that has only ``random``, and that can run out: a budget which a judge can set.

    Examples
    --------
    >>> rng = Uniforms(seed=1, budget=3)
    >>> len(rng.random(3))
    3
    >>> rng.random()
    Traceback (most recent call last):
    RuntimeError: rng has run out of uniforms
    """

    seed: int = 1
    budget: float = math.inf
    _source: np.random.Generator = field(init=False, repr=False)

    def __post_init__(self) -> None:
        self._source = np.random.default_rng(self.seed)

    def random(self, size: Size | None = None) -> float | Floats:
        """Return the next uniform, or an array of them."""
        self.budget -= 1 if size is None else int(np.prod(size))
        if self.budget < 0:
            raise RuntimeError("rng has run out of uniforms")
        return self._source.random(size)

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"in this assignment rng has only random(), and no {name}")
