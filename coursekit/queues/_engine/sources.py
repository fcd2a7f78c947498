"""The random numbers of one station. Each source has a stream of its own, for each class."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.generators import HasRandom, Rng, as_rng, substreams
from coursekit.queues._model.durations import (
    Supply,
    blocks_of,
    checked_arrivals,
    checked_times,
    one_by_one,
)
from coursekit.queues._model.schedules import Rates
from coursekit.queues._model.station import Kind, Station
from coursekit.variates import Exponential, Uniform

_PURPOSES = (
    "interarrival",
    "service",
    "routing",
    "patience",
    "balking",
    "batch",
    "uptime",
    "repair",
)
# Every station has a stream for this many purposes. Other streams are made when they are needed.
_USUAL = 3
_LARGEST_BATCH = 10**6


class Streams:
    """Deals out generators, so that adding a feature to a model moves none of its other numbers.

    Parameters
    ----------
    rng : int or generator
    stations : int
    in_turn : bool
        Whether a generator that is not NumPy's is dealt in turn to one station's arrivals and
        services. Otherwise all sources draw from it directly: leapfrogging would waste most of it.
    """

    def __init__(self, rng: Rng, stations: int, in_turn: bool = False) -> None:
        self._source, self._first = as_rng(rng), list[HasRandom]()
        self.are_independent = isinstance(self._source, np.random.Generator)
        if self.are_independent:
            *self._first, spare = substreams(self._source, _USUAL * stations + 1)
            self._entropy = (np.asarray(spare.random(4)) * 2**53).astype(np.int64).tolist()
        elif in_turn:
            self._first = substreams(self._source, 2)

    def of(self, station: int, purpose: str, kind: int) -> HasRandom:
        """Return a source's generator. Ask only once for each."""
        place = _PURPOSES.index(purpose)
        if place < _USUAL and kind == 0 and _USUAL * station + place < len(self._first):
            return self._first[_USUAL * station + place]
        if not self.are_independent:
            return self._source
        return np.random.default_rng([*self._entropy, station, place, kind])


@dataclass(frozen=True)
class Sources:
    """Whatever is drawn for a station. Nothing is drawn until it is asked for."""

    name: str
    station: Station
    number: int
    classes: Sequence[Kind]
    streams: Streams
    where: str = ""  # Messages use this text to name the station.

    def _draws(self, purpose: str, sampler: object, kind: Kind = None) -> Iterator[Floats]:
        place = 0 if kind is None else self.classes.index(kind)
        label = purpose + f" for {kind!r}" * (kind is not None) + self.where
        yield from blocks_of(label, sampler, self.streams.of(self.number, purpose, place))  # type: ignore[arg-type]

    def _needed(self, name: str, kind: Kind) -> object:
        if (value := self.station._of(name, kind)) is None:
            raise ValueError(f"the class {kind!r} has no {name}{self.where}")
        return value

    @property
    def given(self) -> int:
        """The number of arrivals that are not drawn."""
        if self.station.interarrival is not None:
            return 0
        return sum(len(self.given_arrivals(kind)) for kind in self.station._entering())

    def rate(self, kind: Kind) -> float:
        """Return the rate of a class's drawn arrivals, or 0 if its samplers do not tell."""
        gaps, batch = (self.station._of(name, kind) for name in ("interarrival", "batch"))
        size, mean = getattr(batch, "mean", None), getattr(gaps, "mean", None)
        if not (isinstance(mean, float) and mean > 0):
            return 0.0
        return (mean if isinstance(gaps, Rates) else 1 / mean) * (
            size if isinstance(size, float) else 1
        )

    def given_arrivals(self, kind: Kind) -> Floats:
        """Return a class's arrival times, where they are not drawn."""
        if self.station.population is not None:
            return np.zeros(self.station._of("population", kind))
        return checked_arrivals(self.station._of("arrivals", kind))

    def gaps(self, kind: Kind) -> Supply:
        """Return a class's interarrival times. Within a batch they are 0."""
        process, batch = (self.station._of(name, kind) for name in ("interarrival", "batch"))
        if isinstance(process, Rates):
            blocks = _at_rates(process, self._draws("interarrival", Exponential(1), kind))
        else:
            blocks = self._draws("interarrival", process, kind)
        return Supply(
            blocks if batch is None else _in_batches(blocks, self._draws("batch", batch, kind))
        )

    def arrival_times(self, kind: Kind) -> Iterator[float]:
        """Return a class's arrival times, one by one."""
        if self.station.interarrival is None:
            return one_by_one(self.given_arrivals(kind))
        return itertools.accumulate(self.gaps(kind))

    def services(self, kind: Kind) -> Supply:
        """Return a class's service times."""
        return Supply(self._services(kind))

    def _services(self, kind: Kind) -> Iterator[Floats]:
        if not _checks.is_sequence(service := self._needed("service", kind)):
            yield from self._draws("service", service, kind)
            return
        yield checked_times("service", service)
        raise ValueError(
            f"station {self.name!r} has had more visits than the {len(service)} service times given"
        )

    def patience(self, kind: Kind) -> Supply:
        """Return how long each of a class will wait. One that has no patience given stays."""
        if (sampler := self.station._of("patience", kind)) is None:
            return Supply(itertools.repeat(np.full(64, math.inf)))
        return Supply(self._draws("patience", sampler, kind))

    def priority(self, kind: Kind) -> float:
        """Return a class's priority."""
        return 0.0 if self.station.priority is None else float(self._needed("priority", kind))  # type: ignore[arg-type]

    def demands(self) -> dict[Kind, Iterator[tuple[float, float, float]]]:
        """Return, for each class, the service, the priority and the patience of its visits."""
        # Given times that are for all classes are one list, which they take from in turn.
        is_shared = _checks.is_sequence(self.station.service)
        shared = iter(self.services(self.classes[0]))
        return {
            kind: zip(
                shared if is_shared else self.services(kind),
                self._priorities(kind),
                itertools.repeat(math.inf)
                if self.station.patience is None
                else self.patience(kind),
                strict=False,
            )
            for kind in self.classes
        }

    def _priorities(self, kind: Kind) -> Iterator[float]:
        # It is looked up at the first visit, since a class that never comes here needs none.
        return itertools.chain.from_iterable(map(itertools.repeat, map(self.priority, [kind])))

    def routing(self) -> Supply:
        """Return the uniforms that choose among routes."""
        return Supply(self._draws("routing", Uniform()))

    def balking(self, class_of: Callable[[int], Kind]) -> Callable[[int, int], bool] | None:
        """Return what tells, from a visit's number and the number present, whether it balks."""
        if self.station.balking is None:
            return None
        uniforms = iter(Supply(self._draws("balking", Uniform())))

        def balks(visit: int, present: int) -> bool:
            u, rule = next(uniforms), self.station._of("balking", class_of(visit))
            chance = 0.0 if rule is None else rule(present)
            chance = float(chance) if isinstance(chance, bool | np.bool_) else chance
            return u < _checks.between(f"balking({present}), a probability,", chance, 0, 1)

        return balks

    def failures(self) -> Iterator[tuple[float, float]] | None:
        """Return each uptime, with the repair that follows it."""
        if (faults := self.station.breakdowns) is None:
            return None
        spells = (Supply(self._draws(name, getattr(faults, name))) for name in ("uptime", "repair"))
        return zip(next(spells), next(spells), strict=True)


def _at_rates(rates: Rates, unit_gaps: Iterator[Floats]) -> Iterator[Floats]:
    expected = clock = 0.0
    for gaps in unit_gaps:
        counts = expected + np.cumsum(gaps)
        # Rounding must not put the times out of order.
        times = np.maximum.accumulate(rates._times_of(counts).clip(clock))
        yield np.diff(times, prepend=clock)
        expected, clock = counts[-1], times[-1]


def _in_batches(gaps: Iterator[Floats], batches: Iterator[Floats]) -> Iterator[Floats]:
    for between, sizes in zip(gaps, batches, strict=True):
        if (odd := sizes[(sizes < 1) | (sizes > _LARGEST_BATCH) | (sizes % 1 != 0)]).size:
            raise ValueError(
                f"batch must give whole numbers from 1 to {_LARGEST_BATCH:,}, but gave {odd[0]:g}"
            )
        # We limit the step, so that no block fills the memory.
        step = max(1, int(_LARGEST_BATCH // sizes.max()))
        for first in range(0, len(sizes), step):
            counts = sizes[first : first + step].astype(int)
            block = np.zeros(counts.sum())
            block[counts.cumsum() - counts] = between[first : first + step]
            yield block
