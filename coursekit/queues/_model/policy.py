"""The checked description of how a station serves."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from coursekit import _checks
from coursekit.queues._model.disciplines import DISCIPLINES, Discipline, DisciplineLike
from coursekit.queues._model.schedules import Shifts

Servers: TypeAlias = float | Shifts  # a whole number, or math.inf


def checked_size(servers: int, capacity: int | None) -> tuple[int, int | None]:
    """Return a valid number of servers and capacity."""
    servers = _checks.integer("servers", servers, low=1)
    return servers, _checked_capacity(capacity, servers)


def _checked_capacity(capacity: int | None, least: int) -> int | None:
    if capacity is None or capacity == math.inf:
        return None
    return _checks.integer("capacity, which counts those in service,", capacity, least)


@dataclass(frozen=True)
class Policy:
    """How a station serves. ``servers`` is the most that are ever on duty."""

    servers: float
    capacity: int | None
    name: str  # This is the name of the discipline.
    custom: Discipline | None
    quantum: float | None
    shifts: Shifts | None
    preempt: bool  # If this is True, a more urgent customer interrupts a service.
    closing_time: float | None = None  # In a drained run, arrivals stop at this time.

    @property
    def is_plain_fifo(self) -> bool:
        """Whether a recursion can serve customers who all have the same priority."""
        return self.name == "fifo" and self.shifts is None


def checked_policy(
    servers: Servers,
    capacity: int | None,
    discipline: DisciplineLike,
    quantum: float | None,
    preempt: bool = False,
    **features: object,
) -> Policy:
    """Return the policy of a station, or say what is wrong. ``features`` are None if unused."""
    if callable(discipline):
        discipline = Discipline(discipline)
    custom = discipline if isinstance(discipline, Discipline) else None
    if custom is None:
        _checks.one_of("discipline", discipline, DISCIPLINES)
    name = "custom" if custom else str(discipline)
    if name == "round-robin" and quantum is None:
        raise ValueError("round-robin needs a quantum: the longest turn that a customer gets")
    if quantum is not None:
        quantum = _checks.positive("quantum", quantum)
        if name not in ("round-robin", "custom"):
            raise ValueError(f"quantum is for discipline='round-robin', and {name!r} has no turns")
    _checks.one_of("preempt", preempt, (True, False))
    if preempt and features.get("priority") is None:
        raise ValueError("preempt needs a priority, to say who interrupts whom")
    if isinstance(servers, Mapping):
        raise TypeError("for a rota, give servers=queues.Shifts({time: number}, period)")
    shifts = servers if isinstance(servers, Shifts) else None
    if name == "processor-sharing":
        require_sharable(shifts=shifts, **features)
    if isinstance(servers, Shifts):
        most, capacity = float(servers.values.max()), _checked_capacity(capacity, 1)
    elif isinstance(servers, float) and servers == math.inf:
        most, capacity = math.inf, _checked_capacity(capacity, 1)
    else:
        most, capacity = checked_size(servers, capacity)  # type: ignore[arg-type]
    most = most if most == math.inf else int(most)
    return Policy(most, capacity, name, custom, quantum, shifts, bool(preempt))


def require_sharable(**features: object) -> None:
    """Refuse what has no meaning where everyone is in service from the moment that they come."""
    for feature, value in features.items():
        if value is not None:
            raise ValueError(
                f"processor-sharing does not combine with {feature}, since it has no line and "
                "gives nobody a server of their own: use round-robin, with a small quantum"
            )


def checked_closing_time(drain: bool, horizon: float | None, *policies: Policy) -> float | None:
    """Return the time at which arrivals stop if the run must be drained, or else None."""
    _checks.one_of("drain", drain, (True, False))
    # With no horizon, every customer is served anyway. But a rota would not know when to end.
    if drain and horizon is None and any(policy.shifts for policy in policies):
        raise ValueError("with Shifts, drain=True needs a horizon, which is when arrivals stop")
    return horizon if drain else None
