"""Stations and networks against the same models in SimPy, with a result for each customer."""

import heapq
import random
import statistics
from collections.abc import Callable, Generator
from functools import partial

import simpy
from timing import seconds

from coursekit import queues
from coursekit.variates import Exponential

CUSTOMERS = 100_000
Life = Generator[simpy.Event, object, None]
ROTA, RATES, PERIOD = {0: 6, 120: 12, 360: 8}, {0: 5, 120: 11.5, 360: 7}, 480


def in_simpy(env: simpy.Environment, gap: Callable[[], float], visit: Callable[[], Life]) -> float:
    """Run a process for each customer, and return their mean time in the system."""
    times, done = list[float](), env.event()

    def customer() -> Life:
        arrival = env.now
        yield from visit()
        times.append(env.now - arrival)
        if len(times) == CUSTOMERS:
            done.succeed()

    def door() -> Life:
        for _ in range(CUSTOMERS):
            yield env.timeout(gap())
            env.process(customer())

    env.process(door())
    env.run(done)
    return statistics.fmean(times)


def ranked_in_simpy(newest_first: bool) -> float:
    """One server at a load of 0.9: LIFO, or two priorities."""
    env, rng = simpy.Environment(), random.Random(1)
    desk = simpy.PriorityResource(env)

    def visit() -> Life:
        with desk.request(-env.now if newest_first else rng.random() > 1 / 3) as turn:  # type: ignore[arg-type]
            yield turn
            yield env.timeout(rng.expovariate(1))

    return in_simpy(env, partial(rng.expovariate, 0.9), visit)


def sharing_in_simpy() -> float:
    """Processor sharing, which SimPy lacks: by virtual time too, with one timer for all."""
    env, rng = simpy.Environment(), random.Random(1)
    due, virtual, read_at, timer = list[tuple[float, simpy.Event]](), 0.0, 0.0, None

    def catch_up() -> None:
        nonlocal virtual, read_at
        virtual, read_at = virtual + (env.now - read_at) / max(1, len(due)), env.now

    def plan() -> None:
        nonlocal timer
        timer = env.timeout(max(0, due[0][0] - virtual) * len(due))
        timer.callbacks.append(finish)

    def finish(event: simpy.Event) -> None:
        if event is timer:
            catch_up()
            heapq.heappop(due)[1].succeed()
            if due:
                plan()

    def visit() -> Life:
        catch_up()
        heapq.heappush(due, (virtual + rng.expovariate(1), served := env.event()))
        plan()
        yield served

    return in_simpy(env, partial(rng.expovariate, 0.9), visit)


def line_in_simpy(back: float) -> float:
    """Three stations in line, each at a load of 0.8. This share goes back to the first."""
    env, rng = simpy.Environment(), random.Random(1)
    desks = [simpy.Resource(env) for _ in range(3)]

    def visit() -> Life:
        while True:
            for desk in desks:
                with desk.request() as turn:
                    yield turn
                    yield env.timeout(rng.expovariate(1))
            if rng.random() >= back:
                return

    return in_simpy(env, partial(rng.expovariate, 0.8 * (1 - back)), visit)


def call_centre_in_simpy() -> float:
    """Hold each agent who is off duty with a request that goes before all calls."""
    env, rng = simpy.Environment(), random.Random(1)
    agents, breaks = (
        simpy.PriorityResource(env, max(ROTA.values())),
        list[simpy.resources.resource.Request](),
    )

    def rota() -> Life:
        while True:
            for (start, count), end in zip(ROTA.items(), [*list(ROTA)[1:], PERIOD], strict=True):
                while len(breaks) < agents.capacity - count:
                    breaks.append(agents.request(priority=-1))
                while len(breaks) > agents.capacity - count:
                    breaks.pop().__exit__(None, None, None)
                yield env.timeout(end - start)

    def gap() -> float:
        time = env.now % PERIOD
        return rng.expovariate(RATES[0 if time < 120 else 120 if time < 360 else 360])

    def visit() -> Life:
        with agents.request() as turn:
            yield turn | env.timeout(rng.expovariate(0.5))
            if turn.triggered:
                yield env.timeout(rng.expovariate(1))

    env.process(rota())
    return in_simpy(env, gap, visit)


def station(customers: int = CUSTOMERS, **model: object) -> float:
    """Return the mean time in our station, of all its customers."""
    given = {"interarrival": Exponential(0.9), "service": Exponential(1)} | model
    trace = queues.simulate(**given, customers=customers, rng=1)  # type: ignore[arg-type]
    return trace.mean_in_system * trace.horizon / customers


def line(back: float, customers: int = CUSTOMERS) -> float:
    """Return the mean time in our three stations."""
    stations = {
        "a": queues.Station(
            Exponential(1), interarrival=Exponential(0.8 * (1 - back)), routing={"b": 1}
        ),
        "b": queues.Station(Exponential(1), routing={"c": 1}),
        "c": queues.Station(Exponential(1), routing={"a": back} if back else None),
    }
    return queues.simulate_network(stations, customers=customers, rng=1).mean_sojourn


TWO = {"interarrival": {"a": Exponential(0.3), "b": Exponential(0.6)}, "priority": {"a": 0, "b": 1}}
CENTRE = {
    "interarrival": queues.Rates(RATES, PERIOD),  # type: ignore[arg-type]
    "servers": queues.Shifts(ROTA, PERIOD),  # type: ignore[arg-type]
    "patience": Exponential(0.5),
}


def drained_centre(customers: int = CUSTOMERS) -> float:
    """Return the mean time in the call centre, from a drained run without its first day."""
    rate = queues.Rates(RATES, PERIOD).mean  # type: ignore[arg-type]
    model = CENTRE | {"service": Exponential(1), "horizon": customers / rate}
    trace = queues.simulate(**model, drain=True, rng=1).after(PERIOD)  # type: ignore[arg-type]
    return trace.mean_in_system / rate


MODELS: dict[str, tuple[Callable[..., float], Callable[[], float]]] = {
    "LIFO": (partial(station, discipline="lifo"), partial(ranked_in_simpy, True)),
    "two priorities": (partial(station, **TWO), partial(ranked_in_simpy, False)),  # type: ignore[arg-type]
    "processor sharing": (partial(station, discipline="processor-sharing"), sharing_in_simpy),
    "three in line": (partial(line, 0), partial(line_in_simpy, 0)),
    "a fifth sent back": (partial(line, 0.2), partial(line_in_simpy, 0.2)),
    "the call centre": (partial(station, **CENTRE), call_centre_in_simpy),  # type: ignore[arg-type]
    "the same, drained and without a warm-up": (drained_centre, call_centre_in_simpy),
}

if __name__ == "__main__":
    for name, (ours, theirs) in MODELS.items():
        ratio = statistics.median(seconds(theirs, 1) / seconds(ours, 3) for _ in range(3))
        growth = seconds(partial(ours, customers=10 * CUSTOMERS), 1) / seconds(ours, 3)
        print(
            f"{name}: {ratio:.1f} times SimPy's speed; ten times the customers take {growth:.1f} "
            f"times as long; mean times {ours():.2f} and {theirs():.2f}"
        )
