"""Simulating a network of stations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from coursekit import _checks
from coursekit.generators import Rng
from coursekit.queues._engine.calendar import MOST_STEPS
from coursekit.queues._engine.feed_forward import feed_forward_order, run_feed_forward
from coursekit.queues._engine.network import Network, require_few_visits
from coursekit.queues._engine.sources import Sources, Streams
from coursekit.queues._model.policy import checked_closing_time
from coursekit.queues._model.station import Kind, Station, checked_network, classes_of, next_stops
from coursekit.queues._results.journeys import Journeys


def simulate_network(
    stations: Mapping[str, Station],
    *,
    customers: int | None = None,
    horizon: float | None = None,
    drain: bool = False,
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
    drain : bool
        At the horizon, stop only the arrivals, and then serve everyone who is still inside. If a
        rota has ended by then, or ends during the drain, its last servers stay.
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
    closing_time = checked_closing_time(drain, horizon, *(s._policy() for s in stations.values()))
    if closing_time is not None:
        _require_no_trap(stations, classes)
    streams = Streams(rng, len(stations))
    sources = [
        Sources(name, station, number, classes, streams, f" at {name!r}")
        for number, (name, station) in enumerate(stations.items())
    ]
    rate = sum(each.rate(kind) for each in sources for kind in each.station._entering())
    require_few_visits((horizon or 0) * rate)
    if streams.are_independent and (order := feed_forward_order(stations)):
        run = run_feed_forward(sources, order, customers, horizon, drain)
    else:
        run = Network(sources, classes, customers, horizon, drain).run()
    return run if closing_time is None else run._drained(closing_time)


def _require_a_way_out(stations: Mapping[str, Station], classes: list[Kind]) -> None:
    """Refuse a run that would wait for everyone to leave, if a whole class can never leave."""
    for kind in classes:
        reached, trapped = _reached_and_trapped(stations, kind)
        if reached == trapped:
            raise ValueError(
                f"{_who(kind)} can never leave the network, so the run would not end: add a way "
                "out, or give a horizon"
            )


def _require_no_trap(stations: Mapping[str, Station], classes: list[Kind]) -> None:
    """Refuse to drain a network in which a customer can reach a station with no route out."""
    for kind in classes:
        if trapped := _reached_and_trapped(stations, kind)[1]:
            name = next(name for name in stations if name in trapped)
            raise ValueError(
                f"drain=True can never finish, because {_who(kind)} at {name!r} can never leave "
                "the network: add a way out, or run the model without drain"
            )


def _who(kind: Kind) -> str:
    return "customers" if kind is None else f"customers of the class {kind!r}"


def _reached_and_trapped(stations: Mapping[str, Station], kind: Kind) -> tuple[set[str], set[str]]:
    """Return the stations that a class can reach, and those from which it then cannot leave."""
    onward: dict[str | None, set[str | None]] = {None: set()}  # None is the way out.
    backward: dict[str | None, set[str | None]] = {name: set() for name in [*stations, None]}
    for name, station in stations.items():
        onward[name] = set(next_stops(station, kind, stations))
        if station._of("patience", kind) is not None or station._of("balking", kind) is not None:
            onward[name].add(None)
        for target in onward[name]:
            backward[target].add(name)
    entrances = [name for name, station in stations.items() if kind in station._entering()]
    reached = _reachable(entrances, onward)
    return reached, reached - _reachable([None], backward)


def _reachable(
    origins: Iterable[str | None], routes: Mapping[str | None, set[str | None]]
) -> set[str]:
    reached = set(origins)
    pending = list(reached)
    while pending:
        found = routes[pending.pop()] - reached
        reached |= found
        pending += found
    return {name for name in reached if name is not None}
