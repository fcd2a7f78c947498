"""Checked durations and arrival times, from a sampler or as given."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import BLOCK
from coursekit._types import Floats
from coursekit.generators import HasRandom
from coursekit.variates import Sampler, SamplerLike, as_sampler

BYTES_PER_CUSTOMER = 40  # A trace has five arrays of floats.
SMALLEST_BLOCK = 256
LATEST = 1e200  # Any number of times below this limit can be added without overflow.


def checked_sampler(name: str, sampler: SamplerLike) -> Sampler:
    """Return something that can be drawn from."""
    sampler = as_sampler(sampler, name)
    # The sample method of a pandas Series picks rows, and is not ours.
    is_data = isinstance(sampler, type) or _checks.is_sequence(sampler)
    if is_data or not callable(getattr(sampler, "sample", None)):
        raise TypeError(
            f"{name} must be a sampler, such as variates.Exponential(rate=2) or "
            f"variates.Constant(0.5); got {_checks.shown(sampler)}. To draw from measurements, use "
            "variates.Empirical"
        )
    return sampler


def blocks_of(name: str, sampler: SamplerLike, rng: HasRandom) -> Iterator[Floats]:
    """Yield durations in blocks of set sizes, so that they do not depend on how they are used."""
    size = SMALLEST_BLOCK
    while True:
        drawn = cast(Sampler, sampler).sample(size, rng)
        times = _checks.finite_array(f"the draws of {name}", drawn)
        if len(times) != size:
            raise ValueError(f"{name}.sample({size}, rng) gave {len(times)} values")
        if times.min() < 0 or times.max() > LATEST:
            raise ValueError(
                f"{name} must give times from 0 to {LATEST:g}, but gave "
                f"{times.min() if times.min() < 0 else times.max():.4g}; a distribution that "
                "can go below 0 must be truncated"
            )
        yield times
        size = min(2 * size, BLOCK)


class Supply:
    """Hands out the values of some blocks: many at a time with `take`, or else one by one."""

    def __init__(self, blocks: Iterable[Floats]) -> None:
        self._blocks, self._left = iter(blocks), np.empty(0)

    def take(self, count: int) -> Floats:
        """Return the next ``count`` values."""
        parts, held = [self._left], len(self._left)
        while held < count:
            parts.append(next(self._blocks))
            held += len(parts[-1])
        values = np.concatenate(parts) if len(parts) > 1 else self._left
        self._left = values[count:]
        return values[:count]

    def __iter__(self) -> Iterator[float]:
        return itertools.chain.from_iterable(block.tolist() for block in self._blocks)


def one_by_one(values: Floats) -> Iterator[float]:
    """Yield an array's values as Python's own floats, which are quicker in a loop."""
    return iter(Supply(values[first : first + BLOCK] for first in range(0, len(values), BLOCK)))


def _checked_length(name: str, values: ArrayLike) -> Floats:
    if _checks.is_sequence(values):
        count = getattr(values, "size", None) or len(values)
        _checks.fits_in_memory(f"the length of {name}", count, BYTES_PER_CUSTOMER)
    return _checks.finite_array(name, values)


def _in_range(name: str, times: Floats) -> Floats:
    """Return a copy, so that the trace shares nothing with the caller's array."""
    if times.min() < 0 or times.max() > LATEST:
        i = int(times.argmin() if times.min() < 0 else times.argmax())
        raise ValueError(
            f"{name} must be at least 0 and at most {LATEST:g}, but {name}[{i}] is {times[i]}"
        )
    return times.copy()


def checked_times(name: str, values: ArrayLike) -> Floats:
    """Return a checked copy of durations."""
    times = _checked_length(name, values)
    _checks.not_dates(name, values)
    return _in_range(name, times)


def checked_patience(patience: ArrayLike) -> Floats:
    """Return a checked copy of how long each will wait, which is infinite for one who stays."""
    if not _checks.is_sequence(patience):
        raise TypeError(
            f"patience must have a value for each customer, got {_checks.shown(patience)}"
        )
    _checks.not_masked("patience", patience)
    given = np.asarray(patience)
    if given.dtype.kind != "f":
        return checked_times("patience", patience)
    stays = given == np.inf
    return np.where(stays, np.inf, checked_times("patience", np.where(stays, 0, given)))


def checked_arrivals(arrivals: ArrayLike) -> Floats:
    """Return a checked copy of arrival times, which must be in order."""
    times = _checked_length("arrivals", arrivals)
    backwards = np.flatnonzero(times[1:] < times[:-1])
    if backwards.size:
        i = backwards[0]
        raise ValueError(
            f"arrivals must be sorted times, but arrivals[{i + 1}] = {times[i + 1]} is earlier "
            f"than arrivals[{i}] = {times[i]}. To sort a log and keep its rows together, use "
            "data.read_columns(file, columns, sort=True), or index each array by "
            "np.argsort(arrivals). If they are interarrival times, pass np.cumsum(arrivals)"
        )
    return _in_range("arrivals", times)
