"""What an ``rng`` argument may be, and how a model draws from it."""

import numbers
from typing import Any, Protocol, TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._types import Floats


class HasRandom(Protocol):
    """Anything whose ``random(size)`` gives that many floats in [0, 1)."""

    def random(self, size: Any, /) -> Any:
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


def uniforms(rng: HasRandom, count: int) -> Floats:
    """Draw ``count`` values, and check them unless they come from NumPy."""
    if isinstance(rng, np.random.Generator):
        return rng.random(count)
    try:
        drawn = rng.random(count)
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


class Sources:
    """The uniforms behind the random sources of a model, such as arrivals and services.

    A seed or a NumPy generator is split into one stream for each source. Any other generator is
    dealt out in turn, like cards: using it only to seed a good one would hide its defects. Either
    way, what a source gets does not depend on how many values are asked for at a time.
    """

    def __init__(self, rng: Rng, number: int) -> None:
        self._rng, self._number = as_rng(rng), number
        self._streams: list[np.random.Generator] = []
        if isinstance(self._rng, np.random.Generator):
            # Generator.spawn ignores the state, so a jumped or restored generator would not
            # repeat its results. Drawing the entropy makes the state decide.
            entropy = self._rng.integers(2**32, size=4).tolist()
            children = np.random.SeedSequence(entropy).spawn(number)
            self._streams = [np.random.default_rng(child) for child in children]

    def generators(self) -> list[HasRandom]:
        """Return a generator for each source, for sources that draw at different paces."""
        if self._streams:
            return list(self._streams)
        hands: list[_Hand] = []
        hands += [_Hand(self, hands) for _ in range(self._number)]
        return list(hands)

    def draw(self, count: int) -> list[Floats]:
        """Return the next ``count`` uniforms of each source."""
        if self._streams:
            return [stream.random(count) for stream in self._streams]
        return list(uniforms(self._rng, count * self._number).reshape(count, self._number).T)


class _Hand:
    """The values dealt to one source, and not used yet."""

    def __init__(self, sources: Sources, hands: list["_Hand"]) -> None:
        self._sources, self._hands = sources, hands
        self._piles: list[Floats] = [np.empty(0)]
        self._held = 0

    def random(self, size: int) -> Floats:
        """Return the next values, dealing to every source if this one has too few."""
        if size > self._held:
            for hand, dealt in zip(self._hands, self._sources.draw(size - self._held), strict=True):
                hand._piles.append(dealt)
                hand._held += len(dealt)
                _checks.fits_in_memory("the number of uniforms waiting for a source", hand._held, 8)
        if size > len(self._piles[0]):
            self._piles = [np.concatenate(self._piles)]
        values, self._piles[0] = self._piles[0][:size], self._piles[0][size:]
        self._held -= size
        return values
