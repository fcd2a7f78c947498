"""A reference solution of `queues`. `tools/solve.py` fills in one student's numbers."""

import numpy as np
from scipy.stats import sem, t

GAP, LOW, HIGH, PERCENT, REPAIR = "<<gap>>", "<<low>>", "<<high>>", "<<percent>>", "<<repair>>"
SETUP, OPENS, CLOSES, BACKLOG = "<<setup>>", "<<opens>>", "<<closes>>", "<<backlog>>"
PRICE, FASTER = "<<price>>", "<<faster>>"


def departures(arrivals, services, setup=SETUP):
    free, times = -1.0, []
    for arrival, service in zip(arrivals.tolist(), services.tolist(), strict=True):
        free = (arrival + setup if arrival > free else free) + service
        times.append(free)
    return np.array(times)


def jobs(count, rng, backlog=0):
    gaps = rng.exponential(GAP, count)
    gaps[:backlog] = 0
    is_repair = rng.random(count) < PERCENT / 100
    services = np.where(is_repair, rng.exponential(REPAIR, count), rng.uniform(LOW, HIGH, count))
    return gaps.cumsum(), services


def sojourns(count, rng, backlog=0):
    arrivals, services = jobs(count, rng, backlog)
    return departures(arrivals, services) - arrivals


def little(arrivals, departures):
    length = CLOSES - OPENS
    area = (np.clip(departures, OPENS, CLOSES) - np.clip(arrivals, OPENS, CLOSES)).sum()
    inside = (arrivals >= OPENS) & (arrivals < CLOSES)
    return area / length, inside.sum() / length * (departures - arrivals)[inside].mean()


generator = np.random.default_rng(1)
long_run = sojourns(1_000_000, generator).mean()
runs = np.array([sojourns(2000, generator, BACKLOG) for _ in range(1000)])
expected = runs.mean(axis=0)
transient = {
    "job": BACKLOG + np.argmax(expected[BACKLOG:] < 2 * long_run) + 1,
    "mean": expected.mean(),
    "standard error": sem(runs.mean(axis=1)),
}


def student_interval(values):
    half = t.ppf(0.975, len(values) - 1) * np.std(values, ddof=1) / len(values) ** 0.5
    return np.mean(values) - half, np.mean(values) + half


def interval(run):
    return student_interval(PRICE * run[2000:].reshape(20, -1).mean(axis=1))


def saved(rng):
    """Return what each design saves, on the same jobs."""
    arrivals, services = jobs(20_000, rng)
    today = departures(arrivals, services)
    warm = departures(arrivals, services, setup=0)
    faster = departures(arrivals, services * (1 - FASTER / 100))
    return (today - warm)[500:].mean(), (today - faster)[500:].mean()


warm, faster = np.transpose([saved(generator) for _ in range(80)])
savings = {
    "warm": student_interval(warm),
    "faster": student_interval(faster),
    "difference": student_interval(warm - faster),
    "standard errors": {"warm": sem(warm), "faster": sem(faster), "difference": sem(warm - faster)},
}
