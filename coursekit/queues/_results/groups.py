"""What a trace and a network's journeys share: counting everyone, by class and by period."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Generic, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._display import Result, Table
from coursekit._types import Array, Booleans, Floats

_MOST_GROUPS = 1000


class Divisible(Result, ABC):
    """A record of customers, any set of whom has a record of the same kind."""

    arrivals: Floats
    classes: Array | None
    horizon: float

    @abstractmethod
    def _only(self, chosen: Booleans, spans: Floats | None = None) -> Self:
        """Return the record of these, averaged over the whole run or over rows (start, end)."""

    def select(self, chosen: ArrayLike) -> Self:
        """Return the record of some customers, from True or False for each.

        Its counts and averages are of those customers alone, over the whole time of the run.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> trace = replay(arrivals=[0, 1, 2], services=[3, 1, 4])
        >>> trace.select(trace.arrivals >= 1).mean_wait
        2.0
        """
        mask = np.asarray(chosen)
        if mask.dtype != bool or mask.shape != self.arrivals.shape:
            raise TypeError(
                f"chosen must hold True or False for each of the {len(self.arrivals):,} customers, "
                f"as arrivals > 10 does; got {_checks.shown(chosen)}"
            )
        return self._only(mask)

    def by_class(self) -> Groups[Self]:
        """Return the record of each class that has come, by its name.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> trace = replay(arrivals=[0, 1, 2], services=[3, 1, 4], priority=[1, 1, 0])
        >>> trace.by_class()[0].mean_wait, trace.by_class()[1].mean_wait
        (1.0, 3.0)
        """
        if self.classes is None:
            raise ValueError("these customers have no classes: give the arrivals as a dictionary")
        names = np.unique(self.classes).tolist()
        _checks.integer("the number of classes", len(names), high=_MOST_GROUPS)
        return Groups("class", {name: self._only(self.classes == name) for name in names})

    def by_period(self, width: float, period: float | None = None) -> Groups[Self]:
        """Return the record of those who arrived in each slice of time, by the slice's start.

        With a ``period``, such as a day, the same slice of every period is taken together. Time
        averages share out all those customers' time, and all their work, over the slice's own time.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> trace = replay(arrivals=[1, 13, 14, 25], services=[2, 2, 2, 2])
        >>> {start: part.arrived for start, part in trace.by_period(12, period=24).items()}
        {0.0: 2, 12.0: 2}
        """
        width = _checks.positive("width", width)
        if period is not None and width > _checks.positive("period", period):
            raise ValueError(f"width is {width:g}, and may not be more than the period, {period:g}")
        length = period or self.horizon or width
        count = math.ceil(length / width * (1 - 1e-12))
        _checks.integer("the number of slices", count, high=_MOST_GROUPS)
        periods = math.ceil(self.horizon / length)
        days = length * np.arange(_checks.integer("the number of periods", periods, high=10**6))
        times = self.arrivals if period is None else self.arrivals % period
        slices, parts = np.minimum(np.floor(times / width * (1 + 1e-12)), count - 1), {}
        for i in range(count):
            spans = days[:, None] + [i * width, min((i + 1) * width, length)]
            parts[i * width] = self._only(slices == i, spans.clip(max=self.horizon))
        return Groups("from", dict(parts.items()))


_Part = TypeVar("_Part", bound=Divisible)


class Groups(dict[Hashable, _Part], Generic[_Part]):
    """A dictionary of records, which is shown as a table that accounts for everyone."""

    def __init__(self, title: str, parts: dict[Hashable, _Part]) -> None:
        super().__init__(parts)
        self._title = title

    def _table(self) -> Table:
        names = ["arrived", "finished", "lost", "abandoned", "unfinished"]
        names += ["mean_wait"] * all(hasattr(part, "waits") for part in self.values())
        names += ["mean_sojourn"]
        rows = tuple((key, *(getattr(part, x) for x in names)) for key, part in self.items())
        return Table((self._title, *names), rows)

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
