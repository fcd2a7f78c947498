"""Generators that hold outputs in a table, and hand them out in another order."""

from __future__ import annotations

import numpy as np

from coursekit import _checks
from coursekit._types import Integers
from coursekit.generators import _seeding
from coursekit.generators._base import UniformGenerator, integer_type
from coursekit.generators._lcg import LCG
from coursekit.generators._seeding import Seed


class Shuffle(UniformGenerator):
    """MacLaren and Marsaglia's table: one generator fills it, and another picks from it.

    Parameters
    ----------
    source, picker : generator
        Two generators of the course, which this one then uses up.
    size : int
        The length of the table, at most a million.

    Examples
    --------
    >>> counter, picker = LCG(1, 1, 100, seed=0), LCG(5, 3, 16, seed=7)
    >>> Shuffle(counter, picker, size=4).raw(8).tolist()
    [2, 1, 3, 7, 8, 5, 4, 11]
    """

    def __init__(self, source: UniformGenerator, picker: UniformGenerator, size: int = 256) -> None:
        for name, generator in (("source", source), ("picker", picker)):
            if not isinstance(generator, UniformGenerator):
                raise TypeError(f"{name} must be a generator, got {_checks.shown(generator)}")
        if source is picker:
            raise ValueError("source and picker must be two generators, not the same one twice")
        super().__init__(source.m)
        self._source, self._picker = source, picker
        self._table = source.raw(_checks.integer("size", size, low=1, high=10**6)).tolist()

    def __repr__(self) -> str:
        return f"<{self._source!r} shuffled by {self._picker!r}>"

    def _integers(self, count: int) -> Integers:
        slots = (self._picker.random(count) * len(self._table)).astype(int).tolist()
        outputs = []
        for slot, fresh in zip(slots, self._source.raw(count).tolist(), strict=True):
            outputs.append(self._table[slot])
            self._table[slot] = fresh
        return np.array(outputs, dtype=integer_type(self.m))


class KnuthB(UniformGenerator):
    """Bays and Durham's shuffle of minstd, in which each output picks the next one's slot.

    It matches C++'s ``std::knuth_b``.

    Parameters
    ----------
    seed : int or 258 int
        The seed of minstd; or a full state: that of minstd, the last output, and the table.

    Examples
    --------
    >>> KnuthB(seed=1).raw(2)
    array([152607844, 823378840])
    """

    _SIZE = 256

    def __init__(self, seed: Seed) -> None:
        super().__init__(2**31 - 1)
        if _checks.is_sequence(seed):
            start, self._last, *self._table = _seeding.read_state(seed, [self.m] * (self._SIZE + 2))
            self._source = LCG(16807, 0, self.m, start)
        else:
            self._source = LCG(16807, 0, self.m, _checks.integer("seed", seed))
            *self._table, self._last = self._source.raw(self._SIZE + 1).tolist()

    @property
    def state(self) -> tuple[int, ...]:
        """The full state. As a seed, it continues the sequence."""
        return (self._source.state, self._last, *self._table)

    def __repr__(self) -> str:
        return f"<KnuthB shuffling {self._source!r}>"

    def _integers(self, count: int) -> Integers:
        table, last, span, outputs = self._table, self._last, self.m - 1, []
        for fresh in self._source.raw(count).tolist():
            slot = self._SIZE * (last - 1) // span
            last, table[slot] = table[slot], fresh
            outputs.append(last)
        self._last = last
        return np.array(outputs)
