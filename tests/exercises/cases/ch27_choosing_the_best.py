"""Right and wrong answers for chapter 27."""

import itertools

import numpy as np


def by_counting(sd, delta, first):
    h2 = (first - 1) * (10 ** (2 / (first - 1)) - 1)
    return next(r for r in itertools.count(1) if h2 * sd**2 / (2 * delta) - r * delta / 2 <= 0)


def by_busy_periods(gaps, services):
    waits, slopes, opened = [0], [0], 0
    for i, gap in enumerate(gaps):
        waits.append(max(0, waits[-1] + services[i] - gap))
        opened = opened if waits[-1] else i + 1
        slopes.append(sum(services[opened : i + 1]))
    return np.mean(slopes)


RIGHT = {
    "27.1": [1.13, -1.128],
    "27.2": [lambda pilot, fresh: np.mean(fresh[np.argmin(pilot.sum(axis=1))])],
    "27.3": [by_counting],
    "27.4": [by_busy_periods],
}

WRONG = {
    "27.1": [(2.26, "half of it"), (0.8, "√2"), (0.56, "error of 1"), (0, "lesser")],
    "27.2": [
        (lambda pilot, fresh: fresh.mean(axis=1).min(), "cursed too"),
        (lambda pilot, fresh: pilot.mean(axis=1).min(), "very runs"),
    ],
    "27.3": [(lambda *given: by_counting(*given) - 1, "Round up")],
    "27.4": [
        (lambda gaps, services: np.mean(services.cumsum() - services), "idle"),
        (lambda gaps, services: by_busy_periods(gaps, services) + services.mean(), "sojourn"),
    ],
}
