"""What an ``rng`` argument may be, and how a model draws from it."""

from __future__ import annotations

import numbers
from typing import Protocol, TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._arrays import BLOCK
from coursekit._types import Floats
from coursekit.generators._linear import MOST_STREAMS


class HasRandom(Protocol):
    """Anything whose ``random(size)`` gives that many floats in [0, 1)."""

    def random(self, size: int, /) -> Floats:
        """Return the next ``size`` values."""


Rng: TypeAlias = int | np.random.Generator | HasRandom


def as_rng(rng: Rng) -> HasRandom:
    """Return something with ``random(size)``, given any ``rng`` that the course accepts.

    Parameters
    ----------
    rng : int, numpy.random.Generator, or any object with ``random(size)``
        An integer is a seed for NumPy's default generator. Anything else is returned as it is.

    Examples
    --------
    >>> as_rng(1).random(2).round(4)
    array([0.5118, 0.9505])
    """
    if isinstance(rng, numbers.Number):
        return np.random.default_rng(_checks.integer("rng, as a seed,", rng, low=0))
    if isinstance(rng, type) or not callable(getattr(rng, "random", None)):
        advice = (
            "wrap a function with generators.from_function"
            if callable(rng) and not isinstance(rng, type)
            else "try rng=1 or rng=generators.named('minstd', seed=1)"
        )
        raise TypeError(
            "rng must be an integer seed, a NumPy generator or an object with random(size), "
            f"got {_checks.shown(rng)}; {advice}"
        )
    return rng  # type: ignore[return-value]


def uniforms(rng: Rng, count: int) -> Floats:
    """Draw ``count`` values from any ``rng``, and check that they are floats in [0, 1).

    A seed starts afresh at each call. To draw several times from one, pass it to `as_rng` first.

    Examples
    --------
    >>> uniforms(rng=1, count=2).round(3)
    array([0.512, 0.95 ])
    """
    if not (type(count) is int and 0 < count <= BLOCK):  # loops call this, so spare them the check
        count = _checks.integer("count", count, low=0)
        _checks.fits_in_memory("count", count, 8)
    if isinstance(rng, np.random.Generator):
        return rng.random(count)
    source = as_rng(rng)
    if count == 0:
        return np.empty(0)
    try:
        drawn = source.random(count)
    except TypeError as error:
        raise TypeError(
            f"rng.random({count}) failed: {error}. If it gives one value at a time, "
            "pass generators.from_function(rng.random)"
        ) from error
    values = _checks.finite_array("rng.random(size)", drawn)
    if len(values) != count:
        raise ValueError(f"rng.random({count}) must give {count} values, got {len(values)}")
    outside = values[(values < 0) | (values >= 1)]
    if outside.size:
        raise ValueError(f"rng.random must give values in [0, 1), got {outside[0]}")
    return values


def substreams(rng: Rng, number: int) -> list[HasRandom]:
    """Return a generator for each random source of a model, such as arrivals and services.

    What a source gets does not depend on how many values it, or any other, asks for at a time.

    Parameters
    ----------
    rng : int or generator
        A seed or a NumPy generator is split into a stream for each source. The values of any other
        generator go to the sources in turn, which is called leapfrogging: using it only to seed a
        good one would hide its defects.
    number : int
        Of sources; at most 100,000.

    Examples
    --------
    >>> from coursekit.generators import LCG
    >>> for_arrivals, for_services = substreams(LCG(1, 1, 10, seed=0), 2)
    >>> for_services.random(2), for_arrivals.random(2)
    (array([0.2, 0.4]), array([0.1, 0.3]))
    """
    source, number = as_rng(rng), _checks.integer("number", number, low=1, high=MOST_STREAMS)
    if isinstance(source, np.random.Generator):
        # Generator.spawn ignores the state, so a jumped or restored generator would not repeat its
        # results. Drawing the entropy makes the state decide.
        entropy = source.integers(2**32, size=4).tolist()
        children = np.random.SeedSequence(entropy).spawn(number)
        return [np.random.default_rng(child) for child in children]
    group: list[_Leapfrog] = []
    group += [_Leapfrog(source, group) for _ in range(number)]
    return list(group)


class _Leapfrog:
    """One source's share of a generator's values, kept until they are asked for."""

    def __init__(self, rng: HasRandom, group: list[_Leapfrog]) -> None:
        self._rng, self._group = rng, group
        self._blocks: list[Floats] = [np.empty(0)]
        self._held = 0

    def random(self, size: int) -> Floats:
        """Return the next values, drawing for the whole group if this one has too few."""
        if (missing := _checks.integer("size", size, low=0) - self._held) > 0:
            rows = uniforms(self._rng, missing * len(self._group)).reshape(missing, -1)
            for member, share in zip(self._group, rows.T, strict=True):
                member._blocks.append(share)
                member._held += missing
                name = "the number of uniforms waiting for a source"
                _checks.fits_in_memory(name, member._held, 8)
        if size > len(self._blocks[0]):
            self._blocks = [np.concatenate(self._blocks)]
        values, self._blocks[0] = self._blocks[0][:size], self._blocks[0][size:]
        self._held -= size
        return values
