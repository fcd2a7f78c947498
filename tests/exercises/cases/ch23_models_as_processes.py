"""Right and wrong answers for chapter 23."""

import numpy as np
import simpy

from coursekit import events, queues


def callers(gives_up, capacity=2, arrange=list):
    def calls_end(arrivals, services, patience):
        env, ends = simpy.Environment(), np.zeros(len(arrivals))
        agents = simpy.Resource(env, capacity)

        def caller(n):
            yield env.timeout(arrivals[n])
            turn = agents.request()
            yield turn | env.timeout(patience[n]) if gives_up else turn
            if turn.triggered:
                yield env.timeout(services[n])
                agents.release(turn)
            elif gives_up == "and cancels":
                turn.cancel()
            ends[n] = env.now

        for n in range(len(arrivals)):
            env.process(caller(n))
        env.run()
        return arrange(ends)

    return calls_end


def recursion(leaves_the_wash):
    def car_wash(arrivals, washes, dries):
        wash_free, left = 0, [0]
        for arrival, washing, drying in zip(arrivals, washes, dries, strict=True):
            washed = max(arrival, wash_free) + washing
            left.append(max(washed, left[-1]) + drying)
            wash_free = leaves_the_wash(washed, left[-1] - drying, left[-1])
        return left[1:]

    return car_wash


def car_wash_without_simpy(arrivals, washes, dries):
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

    for times in zip(arrivals, washes, dries, strict=True):
        events.Process(sim, car(*times))
    sim.run()
    return left


def by_replay(arrivals, services, patience):
    trace = queues.replay(arrivals, services, 2, patience=patience)
    return np.fmin(trace.departures, trace.abandonments)


def takeaway(join="both", cooks=2, pourers=1, packers=1, arrange=list):
    def orders_done(arrivals, foods, drinks, packs):
        env, done = simpy.Environment(), np.zeros(len(arrivals))
        kitchen, bar, counter = (simpy.Resource(env, n) for n in (cooks, pourers, packers))

        def task(resource, minutes):
            turn = resource.request()
            yield turn
            yield env.timeout(minutes)
            resource.release(turn)

        def order(n):
            food = env.process(task(kitchen, foods[n]))
            if join == "no fork":
                yield food
            drink = env.process(task(bar, drinks[n]))
            yield {"either": food | drink, "food": food}.get(join, env.all_of([food, drink]))
            yield from task(counter, packs[n])
            done[n] = env.now

        def source():
            for n, arrival in enumerate(arrivals):
                yield env.timeout(arrival - env.now)
                env.process(order(n))

        env.process(source())
        env.run()
        return arrange(done)

    return orders_done


RIGHT = {
    "23.1": [callers("and cancels")],
    "23.2": [recursion(lambda washed, moved, left: moved), car_wash_without_simpy],
    "23.3": [17.0],
    "23.4": [[20, 63, 7.0], (20, 62, 7)],
    "23.5": [takeaway(), takeaway(arrange=np.array)],
}

WRONG = {
    "23.1": [
        (callers(False), "Nobody abandons"),
        (callers(True), "should give"),
        (callers("and cancels", capacity=1), "one agent"),
        (callers("and cancels", arrange=sorted), "they are sorted"),
        (by_replay, "in SimPy"),
    ],
    "23.2": [
        (recursion(lambda washed, moved, left: washed), "nowhere to wait"),
        (recursion(lambda washed, moved, left: left), "as soon as"),
    ],
    "23.3": [(18, "a smaller buffer"), (16, "less than 0.95"), (7, "0.9000"), (-3, "negative")],
    "23.4": [
        ((25, 78, 5), "bottleneck"),
        ((12.5, 39.6, 13), "old disk"),
        ((20, 60, 7), "left out D"),
        ((20, 63.4, 7), "smaller with the new disk"),
        ((20, 62.2, 7), "not at 62.2 users"),
        ((20, 62.6, 10), "thinking"),
        ((20, 62.6, 6.87), "not 6.87 s"),
    ],
    "23.5": [
        (takeaway("no fork"), "Start both tasks"),
        (takeaway("either"), "wait for both"),
        (takeaway("food"), "should give"),
        (takeaway(cooks=1), "one cook"),
        (takeaway(cooks=3), "should give"),
        (takeaway(pourers=2), "should give"),
        (takeaway(packers=2), "should give"),
        (takeaway(arrange=sorted), "they are sorted"),
    ],
}
