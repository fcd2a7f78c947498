"""A network of stations, declared as data and checked."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias, TypeVar, cast

from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit.queues._model.customer import Customer
from coursekit.queues._model.disciplines import DisciplineLike
from coursekit.queues._model.durations import checked_arrivals, checked_sampler, checked_times
from coursekit.queues._model.policy import Policy, Servers, checked_policy, require_sharable
from coursekit.queues._model.schedules import Breakdowns, Rates
from coursekit.variates import SamplerLike

_Value = TypeVar("_Value")
ByClass: TypeAlias = _Value | Mapping[str, _Value]  # A dictionary has a value for each class.
Kind: TypeAlias = str | None  # a class's name, or None where there are no classes
Balking: TypeAlias = Callable[[int], float]

RoutingProbabilities: TypeAlias = Mapping[str, float]
# From a customer, and the number present at each station, to where that customer goes.
RoutingRule: TypeAlias = Callable[[Customer, Mapping[str, int]], str | RoutingProbabilities | None]

_MOST_STATIONS = 1000
_ENTRANCES = ("interarrival", "arrivals", "population")


@dataclass(frozen=True, eq=False)
class Station:
    """One station of a network. A network is a dictionary of them, by name.

    Customers come in classes if ``interarrival``, ``arrivals`` or ``population`` is a dictionary
    by class. Then ``service``, ``routing``, ``patience``, ``balking`` and ``batch`` may be so too.

    Parameters
    ----------
    service : Sampler, or array of float
        The service time of each visit. Given times are handed out in order of arrival.
    servers : int or Shifts
        The number of servers, or their rota.
    capacity, discipline, quantum
        As for `replay`.
    interarrival : Sampler or Rates, optional
        The interarrival times of customers who come here from outside.
    arrivals : array of float, optional
        Or their arrival times.
    routing : dict or callable, optional
        Where a customer goes next. A dictionary gives the probability of each station, and what is
        left over leaves the network. A function is called as ``routing(customer, present)``, with
        a `Customer` and the number now at each station, not counting that customer. It returns a
        station's name, None to leave, or such a dictionary. By default everyone leaves.
    patience, priority, preempt, balking, batch, breakdowns
        As for `simulate`. Whoever gives up or balks leaves the network.
    when_full : {"lose", "block"}
        What happens to a customer from another station who finds this one full. They are lost to
        the network, or else they hold their last server until there is room. One from outside is
        always lost.
    population : int, optional
        The number who are here at time 0, as in a closed network. For their think time, make it a
        station with ``servers=math.inf``.

    Examples
    --------
    >>> from coursekit.variates import Exponential
    >>> desk = Station(Exponential(3), interarrival=Exponential(1), routing={"desk": 0.25})
    >>> desk.servers, desk.routing
    (1, {'desk': 0.25})
    """

    service: ByClass[SamplerLike | ArrayLike]
    servers: Servers = 1
    capacity: int | None = None
    discipline: DisciplineLike = "fifo"
    quantum: float | None = None
    interarrival: ByClass[SamplerLike | Rates] | None = None
    arrivals: ByClass[ArrayLike] | None = None
    routing: ByClass[RoutingProbabilities | RoutingRule | None] = None
    patience: ByClass[SamplerLike] | None = None
    priority: Mapping[str, float] | None = None
    preempt: bool = False
    balking: ByClass[Balking] | None = None
    batch: ByClass[SamplerLike] | None = None
    breakdowns: Breakdowns | None = None
    when_full: str = "lose"
    population: ByClass[int] | None = None

    def __post_init__(self) -> None:
        self._policy()
        for name, check in _CHECKS.items():
            if (given := getattr(self, name)) is None and name != "service":
                continue
            if self._is_by_class(name):
                given = {kind: check(f"{name}[{kind!r}]", x) for kind, x in given.items()}
            elif name == "priority":
                raise TypeError(
                    "priority must be a dictionary from each class to its number, such as "
                    f"{{'urgent': 0, 'routine': 1}}; got {_checks.shown(given)}"
                )
            else:
                given = check(name, given)
            object.__setattr__(self, name, given)
        self._require_agreement()

    def _require_agreement(self) -> None:
        ways = [name for name in _ENTRANCES if getattr(self, name) is not None]
        if len(ways) > 1:
            raise ValueError(f"give either {ways[0]} or {ways[1]} for a station, but not both")
        if self.batch is not None and self.interarrival is None:
            raise ValueError("batch needs an interarrival, which is then the time between batches")
        if not isinstance(self.breakdowns, Breakdowns | None):
            raise TypeError(
                "breakdowns must be queues.Breakdowns(uptime, repair), got "
                f"{_checks.shown(self.breakdowns)}"
            )
        _checks.one_of("when_full", self.when_full, ("lose", "block"))
        if self.when_full == "block" and self._policy().capacity is None:
            raise ValueError("when_full='block' goes on the station that fills, with its capacity")
        if self.population is not None:
            count = sum(self._of("population", kind) for kind in self._entering())
            _checks.integer("population, which must fit,", count, high=self.capacity or 10**7)

    def _policy(self) -> Policy:
        features = {name: getattr(self, name) for name in ("patience", "priority", "breakdowns")}
        size = self.servers, self.capacity
        return checked_policy(*size, self.discipline, self.quantum, self.preempt, **features)

    def _is_by_class(self, name: str) -> bool:
        if not isinstance(given := getattr(self, name), Mapping):
            return False
        routes = (isinstance(x, Mapping | None) or callable(x) for x in given.values())
        return name != "routing" or any(routes)

    def _of(self, name: str, kind: Kind) -> Any:  # noqa: ANN401
        """Return what a class has for one of the arguments, or None."""
        return getattr(self, name).get(kind) if self._is_by_class(name) else getattr(self, name)

    def _route(self, kind: Kind) -> dict[str, float] | RoutingRule:
        route = self._of("routing", kind)
        return route if callable(route) else checked_routing(route or {})

    def _entering(self) -> list[Kind]:
        """Return the classes that enter the network here."""
        for name in _ENTRANCES:
            if (given := getattr(self, name)) is not None:
                return list(given) if self._is_by_class(name) else [None]
        return []


def _service(name: str, service: SamplerLike | ArrayLike) -> object:
    if not _checks.is_sequence(service):
        return checked_sampler(name, cast(SamplerLike, service))
    checked_times(name, service)
    return service


def _kept(check: Callable[[str, Any], object]) -> Callable[[str, _Value], _Value]:
    """Return a check that leaves its argument as it was given."""
    return lambda name, given: (check(name, given), given)[1]


def _routing(_name: str, routing: object) -> None:
    if not (routing is None or callable(routing)):
        checked_routing(routing)


_CHECKS: dict[str, Callable[[str, Any], object]] = {
    "service": _service,
    "interarrival": lambda name, x: x if isinstance(x, Rates) else checked_sampler(name, x),
    "arrivals": _kept(lambda _, times: checked_arrivals(times)),
    "routing": _kept(_routing),
    "patience": checked_sampler,
    "priority": _checks.real,
    "balking": _kept(lambda name, x: _checks.function(name, x, of="the number present")),
    "batch": checked_sampler,
    "population": lambda name, count: _checks.integer(name, count, low=1),
}


def checked_routing(routing: object) -> dict[str, float]:
    """Return routing probabilities that add up to at most 1."""
    if not isinstance(routing, Mapping):
        raise TypeError(
            "routing must be a dictionary such as {'disk': 0.6}, or a function; got "
            f"{_checks.shown(routing)}"
        )
    shares = {to: _checks.between(f"routing[{to!r}]", p, 0, 1) for to, p in routing.items()}
    if (total := sum(shares.values())) > 1 + 1e-9:
        raise ValueError(f"the routing probabilities add up to {total:g}, and may be at most 1")
    return {to: p for to, p in shares.items() if to is not None}  # None is the way out


def require_known(origin: str, target: object, stations: Mapping[str, object]) -> None:
    """Refuse a route to a station that does not exist."""
    if not (isinstance(target, Hashable) and target in stations):
        raise ValueError(
            f"station {origin!r} routes to {_checks.shown(target)}, which does not exist; the "
            f"stations are {', '.join(map(repr, stations))}"
        )


def classes_of(stations: Mapping[str, Station]) -> list[Kind]:
    """Return the classes that enter a network, once every mention of a class has been checked."""
    classes = list(dict.fromkeys(kind for s in stations.values() for kind in s._entering()))
    if not classes:
        raise ValueError("nobody enters the network: give a station interarrival or arrivals")
    if not any(all(isinstance(kind, sort | None) for kind in classes) for sort in (str, Integral)):
        raise TypeError(
            f"classes must all be named by text, or all by whole numbers; got {classes}"
        )
    if None in classes and len(classes) > 1:
        raise ValueError("if any arrivals come in classes, all must: give each a dictionary")
    for station in stations.values():
        for name in filter(station._is_by_class, _CHECKS):
            for kind in (kind for kind in getattr(station, name) if kind not in classes):
                known = "there are none" if None in classes else f"they are {classes}"
                raise ValueError(
                    f"{name} names the class {kind!r}, which never arrives. Classes are the keys "
                    f"of interarrival, arrivals or population, and {known}"
                )
    return classes


def checked_network(stations: Mapping[str, Station]) -> dict[str, Station]:
    """Return a network whose fixed routes all lead somewhere, and that someone enters."""
    if not isinstance(stations, Mapping) or not all(
        isinstance(s, Station) for s in stations.values()
    ):
        raise TypeError(
            "stations must be a dictionary from names to queues.Station, got "
            f"{_checks.shown(stations)}"
        )
    _checks.integer("the number of stations", len(stations), low=1, high=_MOST_STATIONS)
    classes = classes_of(stations)
    for name, station in stations.items():
        for route in (route for route in map(station._route, classes) if not callable(route)):
            for target in route:
                require_known(name, target, stations)
    _require_one_clock(stations)
    _require_servers_to_hold(stations, classes)
    return dict(stations)


def _require_one_clock(stations: Mapping[str, Station]) -> None:
    given = [
        (name, station._of("arrivals", kind))
        for name, station in stations.items()
        for kind in station._entering()
        if station.arrivals is not None
    ]
    for name, arrivals in given if len(given) > 1 else ():
        _checks.not_dates(f"arrivals at {name!r}", arrivals)


def _require_servers_to_hold(stations: Mapping[str, Station], classes: list[Kind]) -> None:
    blocking = {name for name, s in stations.items() if s.when_full == "block"}
    for station in stations.values():
        if blocking and station.discipline == "processor-sharing":
            targets = {to for kind in classes for to in next_stops(station, kind, stations)}
            require_sharable(
                **dict.fromkeys((f"blocking by {to!r}" for to in targets & blocking), True)
            )


def next_stops(
    station: Station, kind: Kind, stations: Mapping[str, Station]
) -> Iterator[str | None]:
    """Yield where a class may go from a station, with None for out of the network."""
    if callable(route := station._route(kind)):
        yield from (*stations, None)
        return
    yield from (target for target, share in route.items() if share)
    if sum(route.values()) < 1 - 1e-12:
        yield None
