"""The ``rng`` that a checker passes to a student's function."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import ClassVar, NoReturn

import numpy as np

from coursekit._types import Floats, Size

_BLOCK = 64


@dataclass
class Uniforms:
    """An ``rng`` that has only ``random``. A checker can limit how many uniforms it gives.

    Parameters
    ----------
    seed : int
        The uniforms are those of ``np.random.default_rng(seed)``.
    budget : float
        The number of uniforms that are left.

    Examples
    --------
    >>> rng = Uniforms(seed=1, budget=3)
    >>> len(rng.random(3))
    3
    >>> rng.random()
    Traceback (most recent call last):
    RuntimeError: rng has run out of uniforms
    """

    _TASK: ClassVar[str] = "assignment"

    seed: int = 1
    budget: float = math.inf
    _source: np.random.Generator = field(init=False, repr=False)
    # Uniforms that were drawn in advance, with the next one last. Drawing them singly is slow.
    _waiting: list[float] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        self._source = np.random.default_rng(self.seed)
        self._waiting = []

    def random(self, size: Size | None = None) -> float | Floats:
        """Return the next uniform, or an array of them."""
        count = 1 if size is None else np.empty(size, bool).size
        self.budget -= count
        if self.budget < 0:
            self._run_out()
        if size is None:
            if not self._waiting:
                self._waiting = self._source.random(_BLOCK)[::-1].tolist()
            return self._waiting.pop()
        first = [self._waiting.pop() for _ in range(min(count, len(self._waiting)))]
        return np.concatenate([first, self._source.random(count - len(first))]).reshape(size)

    def _run_out(self) -> NoReturn:
        raise RuntimeError("rng has run out of uniforms")

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"in this {self._TASK} rng has only random(), and no {name}")
