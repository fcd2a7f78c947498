"""Exercises of chapter 23: models as processes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit import queues
from coursekit.exercises._frame import (
    Exercise,
    Rule,
    Wrong,
    as_integer,
    as_numbers,
    explained,
    generator,
    require_cases,
)

Times = list[float]


def _random_times(*means: float) -> list[tuple[Times, ...]]:
    """Return cases of growing size: arrival times, and then a duration for each further mean."""
    rng, cases = generator(), []
    for count in (2, 3, 5, 8, 20, 60):
        gaps, *others = (rng.exponential(mean, count) for mean in means)
        cases.append((gaps.cumsum().tolist(), *(each.tolist() for each in others)))
    return cases


def _two_stages(arrivals: Times, washes: Times, dries: Times, room: int = 1) -> Times:
    line = {
        "wash": queues.Station(washes, arrivals=arrivals, routing={"dry": 1}),
        "dry": queues.Station(dries, capacity=room, when_full="block"),
    }
    return queues.simulate_network(line, rng=1).departures.tolist()


def _one_at_a_time(arrivals: Times, washes: Times, dries: Times) -> Times:
    return queues.replay(arrivals, np.add(washes, dries)).departures.tolist()


def _car_wash(function: Callable[..., object]) -> str:
    cases = [([0.0, 0.5, 1.0], [1.0, 1.0, 4.0], [3.0, 1.0, 1.0]), *_random_times(1, 1, 1)]
    mistakes: dict[str, Callable[..., Times]] = {
        "A washed car has nowhere to wait: it must keep the wash until it has the dryer.": (
            lambda *times: _two_stages(*times, room=len(times[0]))  # type: ignore[misc]
        ),
        "A car gives back the wash as soon as it has the dryer, and not after.": _one_at_a_time,
    }
    require_cases(function, cases, _two_stages, mistakes)
    return (
        "Blocking is only the order of two lines: take the next machine, then give back this one."
    )


def _exits(arrivals: Times, services: Times, patience: Times) -> Times:
    trace = queues.replay(arrivals, services, 2, patience=patience)
    return np.fmin(trace.departures, trace.abandonments).tolist()


def _impatient(function: Callable[..., object]) -> str:
    def nobody_leaves(arrivals: Times, services: Times, _patience: Times) -> Times:
        return queues.replay(arrivals, services, 2).departures.tolist()

    small = [0.0, 0.0, 1.0, 2.0], [3.0, 5.0, 1.0, 1.0], [9.0, 9.0, 0.5, 9.0]
    mistakes = {"Nobody gives up: wait for the agent or the patience.": nobody_leaves}
    require_cases(function, [small, *_random_times(0.4, 1, 1)], _exits, mistakes)
    return "A request that is not withdrawn is granted in the end, and keeps its agent for ever."


def _places(answer: object) -> str:
    places = as_integer(answer)
    if places != 17:
        mistakes = {
            "That counts the place on the second machine too.": 18,
            "That counts the places on both machines too.": 19,
        }
        throughput = (places + 2) / (places + 3) if places >= 0 else 0
        advice = explained(places, mistakes) or f"That makes {throughput:.4f} jobs a minute."
        raise Wrong(f"Give the least buffer that makes 0.95. {advice}")
    return "The first 7 places bring it from 0.67 to 0.9, and the next 10 only to 0.95."


def _bounds(answer: object) -> str:
    most, knee, response = as_numbers(answer, 3)
    if abs(most - 20) > 0.01:
        raise Wrong("With the disk at 0.04 s, which station is the bottleneck?")
    if abs(knee - 62.6) > 0.41:
        raise Wrong("The bounds cross where n / (Z + D) equals the greatest throughput.")
    if abs(response - 7) > 0.01:
        advice = "That includes the thinking." if abs(response - 10) < 0.01 else "Use Little's law."
        raise Wrong(f"The first two are right. {advice}")
    return "Twice the disk's speed gave 1.6 times the throughput, since the bottleneck moved."


EXERCISES = {
    "23.1": Exercise(
        "calls_end",
        _impatient,
        hints=(
            "What becomes of the request of a caller who has hung up?",
            "`with agents.request() as turn:` gives back the agent, or withdraws the request, "
            "however the block is left.",
        ),
        explanation="The faulty caller leaves a request in the line. It is granted later, and "
        "nobody is there to release it.",
        code="""
        import simpy

        def calls_end(arrivals, services, patience):
            env, ends = simpy.Environment(), {}
            agents = simpy.Resource(env, 2)

            def caller(n):
                yield env.timeout(arrivals[n])
                with agents.request() as turn:
                    if turn in (yield turn | env.timeout(patience[n])):
                        yield env.timeout(services[n])
                ends[n] = env.now

            for n in range(len(arrivals)):
                env.process(caller(n))
            env.run()
            return [ends[n] for n in range(len(arrivals))]
        """,
        rules=(Rule("in SimPy", using=("simpy",)),),
    ),
    "23.2": Exercise(
        "car_wash",
        _car_wash,
        hints=(
            "Write one car's life: arrive, take the wash, be washed, and so on.",
            "The order of `yield dryer.request()` and `wash.release()` is the whole question.",
        ),
        explanation="A car asks for the dryer while it still holds the wash.",
        code="""
        from coursekit import events

        def car_wash(arrivals, washes, dries):
            sim, left = events.Simulator(), []
            wash, dryer = events.Resource(sim), events.Resource(sim)

            def car(arrival, washing, drying):
                yield arrival
                yield wash.request()
                yield washing
                yield dryer.request()
                wash.release()
                yield drying
                dryer.release()
                left.append(sim.now)

            for times in zip(arrivals, washes, dries):
                events.Process(sim, car(*times))
            sim.run()
            return left
        """,
        rules=(Rule("without `queues`", without=("queues",)),),
    ),
    "23.3": Exercise(
        "places_needed",
        _places,
        hints=("The throughput is $(b + 2)/(b + 3)$.", "So $1/(b + 3)$ may be at most 0.05."),
        explanation="$b + 3 = 20$.",
        code="places_needed = 17",
    ),
    "23.4": Exercise(
        "with_a_faster_disk",
        _bounds,
        hints=(
            "The demands are now 0.05, 0.04 and 0.04, so the processor is the bottleneck.",
            "Far beyond the knee, the throughput is at its bound, and $R = n/X - Z$.",
        ),
        explanation="$X \\le 1/0.05 = 20$. The knee is at $20 \\times 3.13 = 62.6$ users, "
        "and 200 users wait $200/20 - 3 = 7$ s.",
        code="with_a_faster_disk = (20, 62.6, 7)",
    ),
}
