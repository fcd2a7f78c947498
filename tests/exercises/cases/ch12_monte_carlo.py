"""Right and wrong answers for chapter 12."""

import math

import numpy as np


def integrator(scale_mean=True, scale_error=True):
    def integrate(f, low, high, n, rng):
        y, width = f(rng.uniform(low, high, n)), high - low
        return y.mean() * width**scale_mean, y.std() / math.sqrt(n) * width**scale_error

    return integrate


def at_points(points, height=lambda y: y):
    def integrate(f, low, high, n, rng):
        y = (high - low) * height(f(points(low, high, n, rng)))
        return y.mean(), y.std() / math.sqrt(n)

    return integrate


def uniformly(low, high, n, rng):
    return rng.uniform(low, high, n)


def in_alphabetical_order(durations, before):
    ends = {}
    for task in sorted(durations):
        ends[task] = durations[task] + max((ends.get(x, 0) for x in before[task]), default=0)
    return max(ends.values())


def finish(combine, at_the_end=max):
    def finish_time(durations, before):
        def end(task):
            return durations[task] + combine([0, *map(end, before[task])])

        return at_the_end([end(task) for task in durations])

    return finish_time


RIGHT = {
    "12.1": [integrator()],
    "12.2": [(96.39, 98.01), [1 - 0.19**2, 0.99**2]],
    "12.3": [finish(max)],
    "12.4": [4e8],
    "12.5": [
        lambda rng: math.exp(-20 + rng.exponential(1 / 1.5) / 2) / 1.5,
        lambda rng: ((x := rng.gamma(2, 10)) > 20) * math.exp(-0.9 * x) * 100 / x,
        lambda rng: math.exp(-(x := 20 + rng.exponential())) / math.exp(20 - x),
    ],
}


WRONG = {
    "12.1": [
        (integrator(False), "times a width"),
        (integrator(True, False), "by the width too"),
        (at_points(lambda low, high, n, rng: low + rng.random(n)), "still lie between"),
        (at_points(lambda low, high, n, rng: (high - low) * rng.random(n)), "start from low"),
        (at_points(lambda low, high, n, rng: np.linspace(low, high, n)), "with rng"),
        (at_points(uniformly, abs), "the integral is -0.075"),
        (lambda *given: np.multiply(integrator()(*given), [1, 1.96]), "factor 1.96"),
    ],
    "12.2": [
        ((0.9801, 0.9639), "first"),
        ((0.81, 0.98), "two routes"),
        ((0.964, 0.98), "four decimal"),
        ((0.0361, 0.0199), "not that it fails"),
        ((0.9639, 0.0199), "not that it fails"),
        ((0.9639, 0.97848), "one node"),
        ((0.9639, 0.99), "one node"),
    ],
    "12.3": [
        (finish(sum), "latest"),
        (finish(max, lambda ends: ends[-1]), "not always the last to end"),
        (finish(lambda ends: ends[-1]), "all the tasks in its list"),
        (in_alphabetical_order, "should give 6"),
    ],
    "12.4": [(1e8, "twice"), (1e7, "Solve for n"), (384, "number of hits")],
    "12.5": [
        (lambda rng: 5 * math.exp(-rng.uniform(20, 25)), "reach every x"),
        (lambda rng: rng.exponential() > 20, "gives 0"),
        (lambda rng: 3 * math.exp(-rng.uniform(20, 23)), "reach every x"),
        (lambda rng: math.exp(-20), "with rng"),
        (lambda rng: 20 * math.exp(-0.95 * rng.exponential(20)), "never return 0"),
        (lambda rng: ((x := rng.exponential(20)) > 20) * math.exp(0.95 * x) / 20, "tiny for a hit"),
        (lambda rng: (rng.exponential(20) > 20) * math.exp(-20), "The weight is"),
        (
            lambda rng: ((x := rng.exponential(500)) > 20) * 500 * math.exp(x / 500 - x),
            "vary too much",
        ),
    ],
}
