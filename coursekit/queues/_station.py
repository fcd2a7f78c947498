"""The checked description of how a station serves."""

import math
from dataclasses import dataclass
from typing import Any

from coursekit import _checks
from coursekit.queues._disciplines import BY_NAME, Discipline


def checked_size(servers: int, capacity: int | None) -> tuple[int, int | None]:
    """Return a valid number of servers and capacity."""
    servers = _checks.integer("servers", servers, low=1)
    if capacity == math.inf:
        capacity = None
    if capacity is not None:
        capacity = _checks.integer("capacity, which counts those in service,", capacity, servers)
    return servers, capacity


@dataclass(frozen=True)
class Rules:
    """``name`` is that of the discipline; ``order`` is None for processor sharing."""

    servers: int
    capacity: int | None
    name: str
    order: Discipline | None
    quantum: float | None


def checked_rules(servers: int, capacity: int | None, discipline: Any, quantum: Any) -> Rules:
    """Return the rules of a station, or say what is wrong with them."""
    if callable(discipline):
        discipline = Discipline(discipline)
    if not isinstance(discipline, Discipline):
        _checks.one_of("discipline", discipline, BY_NAME)
    name = "custom" if isinstance(discipline, Discipline) else discipline
    if name == "round-robin" and quantum is None:
        raise ValueError("round-robin needs a quantum: the longest turn that a customer gets")
    if quantum is not None:
        quantum = _checks.positive("quantum", quantum)
        if name not in ("round-robin", "custom"):
            raise ValueError(f"quantum is for discipline='round-robin', and {name!r} has no turns")
    return Rules(*checked_size(servers, capacity), name, BY_NAME.get(name, discipline), quantum)
