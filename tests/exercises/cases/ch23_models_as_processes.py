"""Right and wrong answers for chapter 23."""

import numpy as np
import simpy

from coursekit import queues


def callers(gives_up):
    def calls_end(arrivals, services, patience):
        env, ends = simpy.Environment(), np.zeros(len(arrivals))
        agents = simpy.Resource(env, 2)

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
        return ends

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


def by_replay(arrivals, services, patience):
    trace = queues.replay(arrivals, services, 2, patience=patience)
    return np.fmin(trace.departures, trace.abandonments)


RIGHT = {
    "23.1": [callers("and cancels")],
    "23.2": [recursion(lambda washed, moved, left: moved)],
    "23.3": [17.0],
    "23.4": [[20, 63, 7.0]],
}

WRONG = {
    "23.1": [
        (callers(False), "Nobody gives up"),
        (callers(True), "should give"),
        (by_replay, "in SimPy"),
    ],
    "23.2": [
        (recursion(lambda washed, moved, left: washed), "nowhere to wait"),
        (recursion(lambda washed, moved, left: left), "as soon as"),
    ],
    "23.3": [(18, "second machine"), (7, "0.9000")],
    "23.4": [((25, 78, 5), "bottleneck"), ((20, 60, 7), "cross"), ((20, 62.6, 10), "thinking")],
}
