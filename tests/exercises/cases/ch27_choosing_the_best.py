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
    "27.1": [(2.26, "half of that"), (0.8, "√2"), (0.56, "error of 1"), (0, "smaller of two")],
    "27.2": [
        (lambda pilot, fresh: fresh.mean(axis=1).min(), "Choose from"),
        (lambda pilot, fresh: pilot.mean(axis=1).min(), "same runs"),
        (lambda pilot, fresh: np.hstack([pilot, fresh])[pilot.sum(1).argmin()].mean(), "Use only"),
        (lambda pilot, fresh: fresh[pilot.sum(1).argmax()].mean(), "the highest"),
    ],
    "27.3": [(lambda *given: by_counting(*given) - 1, "Round up")],
    "27.4": [
        (lambda gaps, services: np.mean(services.cumsum() - services), "idle"),
        (lambda gaps, services: by_busy_periods(gaps, services) + services.mean(), "sojourn"),
        (lambda gaps, services: by_busy_periods(gaps, services) * (1 + 1 / len(gaps)), "all n"),
    ],
}
