"""A reference solution of `project`. `tools/solve.py` fills in one student's numbers."""

import numpy as np

from coursekit import data, queues, variates

GROWTH, TARGET = "<<growth>>", "<<target>>"
CUSTOMERS = 500_000

once = "\n".join(dict.fromkeys(LOG.splitlines())).encode()
arrival, start, end = (("Date", name) for name in ("Arrival", "Start", "End"))
[arrivals] = data.read_columns(once, [arrival], dayfirst=True)  # a spoilt ticket still arrived
log = data.read_log(once, arrival, start, end, dayfirst=True, missing="drop")
rows = {"tickets": len(arrivals), "sound": len(log.arrivals)}

arrival_rate = 3600 * (len(arrivals) - 1) / np.ptp(arrivals)

fits = {name: data.fit_family(log.services, name) for name in ("gamma", "lognormal", "Weibull")}
family = max(fits, key=lambda name: np.log(fits[name].pdf(log.services)).sum())
service = {"family": family, "mean": fits[family].mean, "sd": fits[family].variance ** 0.5}


def mean_wait(rate, desks):
    gaps = variates.Exponential(rate / 3600)
    return queues.simulate(gaps, fits[family], desks, customers=CUSTOMERS, rng=1).mean_wait


today = {
    "desks": log.servers,
    "measured": log.waits.mean(),
    "model": mean_wait(arrival_rate, log.servers),
    "customers": CUSTOMERS,
}

future_rate = arrival_rate * (1 + GROWTH / 100)
desks = int(future_rate / 3600 * service["mean"]) + 1  # with fewer, the queue never settles
waits = [mean_wait(future_rate, desks)]
while waits[-1] > TARGET:
    desks += 1
    waits.append(mean_wait(future_rate, desks))
plan = {"desks": desks, "wait": waits[-1], "wait with one fewer": waits[-2]}
