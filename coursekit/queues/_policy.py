"""The checked description of how a station serves."""

from __future__ import annotations

import math
from dataclasses import dataclass

from coursekit import _checks
from coursekit.queues._disciplines import BY_NAME, Discipline, DisciplineLike


def checked_size(servers: int, capacity: int | None) -> tuple[int, int | None]:
    """Return a valid number of servers and capacity."""
    servers = _checks.integer("servers", servers, low=1)
    if capacity == math.inf:
        capacity = None
    if capacity is not None:
        capacity = _checks.integer("capacity, which counts those in service,", capacity, servers)
    return servers, capacity


@dataclass(frozen=True)
class Policy:
    """How a station serves. ``name`` is that of ``discipline``, which processor sharing lacks."""

    servers: int
    capacity: int | None
    name: str
    discipline: Discipline | None
    quantum: float | None


def checked_policy(
    servers: int, capacity: int | None, discipline: DisciplineLike, quantum: float | None
) -> Policy:
    """Return the policy of a station, or say what is wrong with it."""
    if callable(discipline):
        discipline = Discipline(discipline)
    if not isinstance(discipline, Discipline):
        _checks.one_of("discipline", discipline, BY_NAME)
    name = "custom" if isinstance(discipline, Discipline) else discipline
    ranking = discipline if isinstance(discipline, Discipline) else BY_NAME[discipline]
    if name == "round-robin" and quantum is None:
        raise ValueError("round-robin needs a quantum: the longest turn that a customer gets")
    if quantum is not None:
        quantum = _checks.positive("quantum", quantum)
        if name not in ("round-robin", "custom"):
            raise ValueError(f"quantum is for discipline='round-robin', and {name!r} has no turns")
    return Policy(*checked_size(servers, capacity), name, ranking, quantum)
