"""Checks on the description of a station, shared by simulation and theory."""

from coursekit import _checks


def checked_size(servers: int, capacity: int | None) -> tuple[int, int | None]:
    """Return a valid number of servers and capacity."""
    servers = _checks.integer("servers", servers, low=1)
    if capacity is not None:
        capacity = _checks.integer("capacity, which counts those in service,", capacity, servers)
    return servers, capacity
