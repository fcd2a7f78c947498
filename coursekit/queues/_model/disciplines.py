"""The rules by which a station chooses whom to serve."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from coursekit import _checks

Rank: TypeAlias = float | tuple[float, ...]


class Job:
    """One visit of a customer to a station, as a discipline sees it.

    Attributes
    ----------
    number : int
        Its place in the order of arrival at the station, from 0.
    arrival : float
        When it came.
    service, remaining : float
        The service that it needs in all, and what is still to do.
    """

    __slots__ = ("arrival", "number", "remaining", "service")

    def __init__(self, number: int, arrival: float, service: float) -> None:
        self.number, self.arrival, self.service, self.remaining = number, arrival, service, service

    def __repr__(self) -> str:
        return (
            f"Job(number={self.number}, arrival={self.arrival:g}, service={self.service:g}, "
            f"remaining={self.remaining:g})"
        )


@dataclass(frozen=True)
class Discipline:
    """A discipline of your own: the job with the lowest rank is served first.

    Parameters
    ----------
    rank : callable
        Takes a `Job`, and returns a number or a tuple of numbers. A waiting job is ranked when it
        joins the line. Equal ranks go in order of joining.
    preemptive : bool
        Let a newcomer of lower rank interrupt a service, which later resumes where it stopped.

    Examples
    --------
    >>> from coursekit.queues import replay
    >>> shortest_first = Discipline(lambda job: job.service)
    >>> replay([0, 1, 2], [4, 3, 1], discipline=shortest_first).departures
    array([4., 8., 5.])
    """

    rank: Callable[[Job], Rank]
    preemptive: bool = False

    def __post_init__(self) -> None:
        _checks.function("rank", self.rank, of="a job")


DisciplineLike: TypeAlias = str | Discipline | Callable[[Job], Rank]

DISCIPLINES = ("fifo", "lifo", "lifo-preemptive", "round-robin", "processor-sharing")
