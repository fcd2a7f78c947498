"""Exercises of chapter 23: models as processes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from coursekit import queues
from coursekit._types import Floats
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
        "A washed car has nowhere to wait, so it must keep the wash until it gets the dryer.": (
            lambda *times: _two_stages(*times, room=len(times[0]))  # type: ignore[misc]
        ),
        "Your car keeps the wash while it is dried. Release the wash as soon as the car gets "
        "the dryer.": _one_at_a_time,
    }
    require_cases(function, cases, _two_stages, mistakes)
    return "A car first gets the dryer, and only then releases the wash. That order is blocking."


def _exits(arrivals: Times, services: Times, patience: Times, agents: int = 2) -> Times:
    trace = queues.replay(arrivals, services, agents, patience=patience)
    return np.fmin(trace.departures, trace.abandonments).tolist()


_IN_ORDER_OF_ENDING = (
    "These are the right times, but they are sorted. Return them in the same order as the arrivals."
)


def _impatient(function: Callable[..., object]) -> str:
    def nobody_leaves(arrivals: Times, services: Times, _patience: Times) -> Times:
        return queues.replay(arrivals, services, 2).departures.tolist()

    small = [0.0, 0.0, 1.0, 2.0], [3.0, 5.0, 1.0, 1.0], [9.0, 9.0, 0.5, 9.0]
    mistakes: dict[str, Callable[..., Times]] = {
        "Nobody abandons in your model. A caller must stop waiting when an agent is free or "
        "the patience runs out, whichever happens first.": nobody_leaves,
        "Your model has one agent, but the centre has two.": partial(_exits, agents=1),
        _IN_ORDER_OF_ENDING: lambda *times: sorted(_exits(*times)),
    }
    require_cases(function, [small, *_random_times(0.4, 1, 1)], _exits, mistakes)
    return (
        "In the faulty model, an abandoned request stayed in the queue. It was granted later, "
        "and its agent was never released."
    )


def _places(answer: object) -> str:
    places = as_integer(answer)
    if places < 0:
        raise Wrong("The number of places cannot be negative.")
    if places != 17:
        result = f"With b = {places}, the throughput is {(places + 2) / (places + 3):.4f}."
        if places < 17:
            raise Wrong(f"{result} That is less than 0.95.")
        raise Wrong(f"{result} That is enough, but a smaller buffer also gives at least 0.95.")
    return (
        "The first 7 places raise the throughput from 0.67 to 0.9. The next 10 places raise it "
        "only to 0.95."
    )


def _bounds(answer: object) -> str:
    most, knee, response = as_numbers(answer, 3)
    if abs(most - 20) > 0.01:
        mistakes = {
            "The disk's demand is now 0.04 s. Which station is the bottleneck?": 25,
            "That was the bound with the old disk, whose demand was 0.08 s.": 12.5,
        }
        raise Wrong(f"The greatest throughput is not {most:g}. {explained(most, mistakes)}")
    # The bounds cross at 62.6, and a number of users may be rounded in either direction.
    if abs(knee - 62.6) > 0.05 and knee not in (62, 63):
        mistakes = {
            "A user's cycle takes Z + D seconds, and you have left out D.": 60,
            "The sum of the demands, D, is smaller with the new disk.": 63.4,
        }
        advice = explained(knee, mistakes, rel_tol=0.001)
        raise Wrong(f"The throughput is right, but the knee is not at {knee:g} users. {advice}")
    if abs(response - 7) > 0.01:
        advice = explained(response, {"That is the whole cycle, which includes the thinking.": 10})
        raise Wrong(
            f"The first two numbers are right, but the response time is not {response:g} s. "
            f"{advice}"
        )
    return (
        "The disk is twice as fast, but the greatest throughput is only 1.6 times as large, "
        "because the processor has become the bottleneck."
    )


def _packed(
    arrivals: Times,
    foods: Times,
    drinks: Times,
    packs: Times,
    cooks: int = 2,
    join: np.ufunc = np.maximum,
) -> Times:
    """Return when each order is packed. ``join`` combines the times of its food and its drink."""
    cooked = queues.replay(arrivals, foods, cooks).departures
    poured = queues.replay(arrivals, drinks).departures
    return _one_server(join(cooked, poured), packs).tolist()


def _one_server(arrivals: Floats, services: Times) -> Floats:
    """Return the departure times from one server, for arrival times that may be in any order."""
    order = np.argsort(arrivals, kind="stable")
    departures = np.empty(len(order))
    departures[order] = queues.replay(arrivals[order], np.array(services)[order]).departures
    return departures


def _takeaway(function: Callable[..., object]) -> str:
    def no_fork(arrivals: Times, foods: Times, drinks: Times, packs: Times) -> Times:
        cooked = queues.replay(arrivals, foods, 2).departures
        return _one_server(_one_server(cooked, drinks), packs).tolist()

    cases = [
        ([1.0], [3.0], [2.0], [1.0]),
        ([0.0, 1.0, 2.0], [6.0, 2.0, 1.0], [1.0, 1.0, 3.0], [1.0, 3.0, 2.0]),
        *_random_times(1, 2, 1, 1),
    ]
    mistakes: dict[str, Callable[..., Times]] = {
        "Your drink is started only when the food is ready. Start both tasks with "
        "env.process before you wait for either of them.": no_fork,
        "Your order goes to the packer when its first task ends. It must wait for both "
        "tasks.": partial(_packed, join=np.minimum),
        "Your model has one cook, but the takeaway has two.": partial(_packed, cooks=1),
        _IN_ORDER_OF_ENDING: lambda *times: sorted(_packed(*times)),
    }
    require_cases(function, cases, _packed, mistakes)
    return "With two cooks, a later order can reach the packer before an earlier order."


EXERCISES = {
    "23.1": Exercise(
        "calls_end",
        _impatient,
        hints=(
            "What happens to the request of a caller who has hung up?",
            "Use `with agents.request() as turn:`. At the end of the block, SimPy releases the "
            "agent if the request was granted, and withdraws the request if it was not.",
        ),
        explanation="In the faulty model, a caller who hangs up leaves a request in the queue. "
        "That request is granted later, and no process ever releases the agent.",
        code='''
        import simpy

        def calls_end(arrivals, services, patience):
            """Return the time at which each call ends, at a centre with two agents.

            `arrivals`, `services` and `patience` have one time for each caller.
            """
            env, ends = simpy.Environment(), {}
            agents = simpy.Resource(env, 2)

            def caller(n):
                """Make the call of caller `n`."""
                yield env.timeout(arrivals[n])
                # The end of this block releases the agent, or withdraws the request.
                with agents.request() as turn:
                    # Wait for an agent or for the end of the patience, and see which came first.
                    happened = yield turn | env.timeout(patience[n])
                    if turn in happened:
                        yield env.timeout(services[n])
                ends[n] = env.now

            for n in range(len(arrivals)):
                env.process(caller(n))
            env.run()
            return [ends[n] for n in range(len(arrivals))]
        ''',
        rules=(Rule("in SimPy", using=("simpy",)),),
    ),
    "23.2": Exercise(
        "car_wash",
        _car_wash,
        hints=(
            "Write the steps of one car in order: arrive, get the wash, be washed, and so on. "
            "You can start from `line_without_buffers`.",
            "A washed car must get the dryer before it releases the wash.",
        ),
        explanation="A car requests the dryer while it still holds the wash. So a washed car "
        "blocks the wash until the dryer is free.",
        code='''
        import simpy

        def car_wash(arrivals, washes, dries):
            """Return the time at which each car leaves the dryer.

            `arrivals`, `washes` and `dries` have one time for each car.
            """
            env = simpy.Environment()
            wash = simpy.Resource(env)
            dryer = simpy.Resource(env)
            leaves = []  # no car can overtake another, so the cars leave in order

            def car(n):
                """Take car `n` through the wash and the dryer."""
                yield env.timeout(arrivals[n])
                at_wash = wash.request()
                yield at_wash
                yield env.timeout(washes[n])

                # First get the dryer, and only then release the wash.
                at_dryer = dryer.request()
                yield at_dryer
                wash.release(at_wash)
                yield env.timeout(dries[n])
                dryer.release(at_dryer)
                leaves.append(env.now)

            for n in range(len(arrivals)):
                env.process(car(n))
            env.run()
            return leaves
        ''',
        rules=(Rule("without `queues`", without=("queues",)),),
    ),
    "23.3": Exercise(
        "places_needed",
        _places,
        hints=(
            "With $b$ places, the throughput is $(b + 2)/(b + 3)$.",
            "The throughput equals $1 - 1/(b + 3)$, so you need $1/(b + 3) \\le 0.05$.",
        ),
        explanation="We need $1/(b + 3) \\le 0.05$, which means $b + 3 \\ge 20$. With 17 places, "
        "the throughput is exactly $19/20$.",
        code="places_needed = 17",
    ),
    "23.4": Exercise(
        "with_a_faster_disk",
        _bounds,
        hints=(
            "The demands are now 0.05, 0.04 and 0.04, so the processor is the bottleneck.",
            "Far above the knee, the throughput $X$ is at its bound, and $R = n/X - Z$.",
        ),
        explanation="The processor is the bottleneck, so $X \\le 1/0.05 = 20$. The knee is at "
        "$(3 + 0.13)/0.05 = 62.6$ users. With 200 users, the response time is $200/20 - 3 = 7$ s.",
        code="with_a_faster_disk = (20, 62.6, 7)",
    ),
    "23.5": Exercise(
        "orders_done",
        _takeaway,
        hints=(
            "Start from `laboratory`. You need three resources, and one of them has a capacity "
            "of 2.",
            "After the join, packing is one more task. To start a task and wait for it, write "
            "`yield env.process(task(packer, packs[n]))`.",
        ),
        explanation="An order starts two tasks, and waits for both of them. Then it starts the "
        "packing, and waits for that task too.",
        code='''
        import simpy

        def orders_done(arrivals, foods, drinks, packs):
            """Return the time at which the packing of each order ends.

            `arrivals`, `foods`, `drinks` and `packs` have one time for each order.
            """
            env = simpy.Environment()
            cooks = simpy.Resource(env, capacity=2)
            pourer = simpy.Resource(env, capacity=1)
            packer = simpy.Resource(env, capacity=1)
            done = {}

            def task(resource, minutes):
                """Wait for `resource`, and then use it for the time `minutes`."""
                with resource.request() as turn:
                    yield turn
                    yield env.timeout(minutes)

            def order(n):
                """Take order `n` through the takeaway."""
                yield env.timeout(arrivals[n])
                # Fork.
                food = env.process(task(cooks, foods[n]))
                drink = env.process(task(pourer, drinks[n]))
                # Join, and then pack.
                yield food & drink
                yield env.process(task(packer, packs[n]))
                done[n] = env.now

            for n in range(len(arrivals)):
                env.process(order(n))
            env.run()
            return [done[n] for n in range(len(arrivals))]
        ''',
        rules=(Rule("in SimPy", using=("simpy",)),),
    ),
}
