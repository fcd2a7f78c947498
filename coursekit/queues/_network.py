"""Simulating a network of stations."""

from __future__ import annotations

from collections.abc import Mapping

from coursekit import _checks
from coursekit.generators import Rng
from coursekit.queues._engine.calendar import MOST_STEPS
from coursekit.queues._engine.feed_forward import feed_forward_order, run_feed_forward
from coursekit.queues._engine.network import Network, require_few_visits
from coursekit.queues._engine.sources import Sources, Streams
from coursekit.queues._model.station import Kind, Station, checked_network, classes_of, next_stops
from coursekit.queues._results.journeys import Journeys


def simulate_network(
    stations: Mapping[str, Station],
    *,
    customers: int | None = None,
    horizon: float | None = None,
    rng: Rng,
) -> Journeys:
    """Simulate a network. Moving from one station to the next takes no time.

    Parameters
    ----------
    stations : dict
        From each name to its `Station`.
    customers : int, optional
        Let in this many, with any population, and go on until all have left.
    horizon : float, optional
        Or stop at this time. With given arrival times only, both may be left out.
    rng : int or generator
        A seed or a NumPy generator gives each station a stream for each of its random sources.
        From any other generator they all draw directly, in blocks.

    Raises
    ------
    ValueError
        At a deadlock, with the names of the stations that block one another.

    See Also
    --------
    theory.jackson, theory.mva : The exact results, if all times are exponential.

    Examples
    --------
    >>> from coursekit.variates import Constant
    >>> line = {
    ...     "cut": Station(Constant(1), arrivals=[0, 0], routing={"paint": 1}),
    ...     "paint": Station(Constant(3)),
    ... }
    >>> run = simulate_network(line, rng=1)
    >>> run.departures, run.stations["paint"].waits
    (array([4., 7.]), array([0., 2.]))
    """
    stations = checked_network(stations)
    classes = classes_of(stations)
    is_endless = any(station.interarrival is not None for station in stations.values())
    if (customers is None) == (horizon is None) and (is_endless or horizon is not None):
        raise ValueError("give either customers or horizon, to say when the run ends, but not both")
    if customers is not None:
        customers = _checks.integer("customers", customers, low=1, high=MOST_STEPS)
        present = [
            s._of("population", kind) or 0 for s in stations.values() for kind in s._entering()
        ]
        _checks.integer("customers, which counts the population,", customers, low=sum(present))
    if horizon is None:
        _require_a_way_out(stations, classes)
    else:
        horizon = _checks.positive("horizon", horizon)
    streams = Streams(rng, len(stations))
    sources = [
        Sources(name, station, number, classes, streams, f" at {name!r}")
        for number, (name, station) in enumerate(stations.items())
    ]
    rate = sum(each.rate(kind) for each in sources for kind in each.station._entering())
    require_few_visits((horizon or 0) * rate)
    if streams.are_independent and (order := feed_forward_order(stations)):
        return run_feed_forward(sources, order, customers, horizon)
    return Network(sources, classes, customers, horizon).run()


def _require_a_way_out(stations: Mapping[str, Station], classes: list[Kind]) -> None:
    """Refuse at once a run that waits for all to leave, where none of them ever could."""
    for kind in classes:
        pending = [name for name, station in stations.items() if kind in station._entering()]
        reached: set[str | None] = set(pending)
        while pending:
            station = stations[pending.pop()]
            found = set(next_stops(station, kind, stations)) - reached
            if None in found or (station.patience, station.balking) != (None, None):
                break
            reached |= found
            pending += [name for name in found if name is not None]
        else:
            who = "customers" if kind is None else f"customers of the class {kind!r}"
            raise ValueError(
                f"{who} can never leave the network, so the run would not end: add a way out, or "
                "give a horizon"
            )
