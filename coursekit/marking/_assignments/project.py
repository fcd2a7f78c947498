"""The project: from an untidy log to a recommendation, marked against the model behind the log."""

from __future__ import annotations

import datetime
import math
from functools import partial
from typing import TypeAlias, TypedDict

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from coursekit import data, queues
from coursekit.marking import Part, Question, require

FAMILIES = ("gamma", "lognormal", "Weibull")
HOUR, DAY = 3600, 86400
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]


class Model(TypedDict):
    gap: float  # the mean interarrival time. All times are in seconds.
    family: str
    mean: float
    sd: float
    desks: int


class Variant(TypedDict):
    model: Model
    log: str
    tickets: int
    sound: int
    measured: float
    growth: int  # per cent
    target: int
    needed: int  # desks


def variant(rng: Generator) -> Variant:
    """Draw a desk. The target lies well between the waits of two numbers of desks."""
    mean, desks = 240 * 5 ** rng.uniform(), int(rng.integers(2, 5))
    gap, sd = mean / desks / rng.uniform(0.68, 0.76), mean * rng.uniform(0.45, 0.65)
    model = Model(gap=gap, family=str(rng.choice(FAMILIES)), mean=mean, sd=sd, desks=desks)
    needed = desks + int(rng.integers(2, 5))
    growth = round(100 * (rng.uniform(0.8, 0.84) * (needed - 1) * gap / mean - 1))
    waits = [
        queues.theory.mmc((1 + growth / 100) / gap, 1 / mean, c).mean_wait
        for c in (needed - 1, needed)
    ]
    target = round(math.sqrt(math.prod(waits)) * (1 + (sd / mean) ** 2) / 2)
    times, spoilt = _typical_sample(model, rng)
    arrivals, starts, _ = np.delete(times, spoilt, axis=1)
    return Variant(
        model=model,
        log=_untidy_log(times, spoilt, rng),
        tickets=times.shape[1],
        sound=len(arrivals),
        measured=float((starts - arrivals).mean()),
        growth=growth,
        target=target,
        needed=needed,
    )


def _services(model: Model, count: int, rng: Generator) -> Floats:
    """Return service times of the right shape, on any scale."""
    from scipy.optimize import brentq  # slow to load

    spread = (model["sd"] / model["mean"]) ** 2
    if model["family"] == "gamma":
        return rng.gamma(1 / spread, size=count)
    if model["family"] == "lognormal":
        return rng.lognormal(0, math.sqrt(math.log1p(spread)), count)
    shape = brentq(lambda k: math.gamma(1 + 2 / k) / math.gamma(1 + 1 / k) ** 2 - 1 - spread, 1, 9)
    return rng.weibull(shape, count)


def _arrivals(gap: float, count: int, rng: Generator) -> Floats:
    """Return Poisson arrivals, given that their mean gap is exactly the true one."""
    gaps = rng.exponential(size=count - 1)
    return np.append(0, np.cumsum(gaps * gap / gaps.mean()))


def _typical_sample(model: Model, rng: Generator) -> tuple[Integers, Integers]:
    """Return the three times of each ticket, and which rows to spoil.

    Samples are drawn until one shows its model clearly, so that nobody is unlucky in their data.
    """
    count, damage = int(rng.integers(1900, 2100)), int(rng.integers(100, 150))
    while True:
        arrivals = _arrivals(model["gap"], count, rng) + rng.uniform(7, 10) * HOUR
        by_day = np.flatnonzero(abs(arrivals % DAY - 10 * HOUR) < 7 * HOUR)  # far from midnight
        spoilt, services = rng.choice(by_day, damage, replace=False), _services(model, count, rng)
        services = np.maximum(services * model["mean"] / np.delete(services, spoilt).mean(), 2)
        if _shows(model, np.delete(services, spoilt).round()):
            trace = queues.replay(arrivals, services, model["desks"])
            times = (
                np.array([arrivals, arrivals + trace.waits, trace.departures]).round().astype(int)
            )
            if (times % DAY).all():  # or a true 00:00:00 would pass for a missing time
                return times, spoilt


def _shows(model: Model, services: Floats) -> bool:
    if abs(services.std() / model["sd"] - 1) > 0.015:
        return False
    fits = {name: data.fit_family(services, name) for name in FAMILIES}
    likelihoods = {name: np.log(fit.pdf(services)).sum() for name, fit in fits.items()}
    return likelihoods.pop(model["family"]) > max(likelihoods.values()) + 8


def _untidy_log(times: Integers, spoilt: Integers, rng: Generator) -> str:
    monday = datetime.datetime(2025, 1, 13) + datetime.timedelta(weeks=int(rng.integers(2, 8)))
    rows = []
    for number, ticket in enumerate(times.T.tolist(), int(rng.integers(10**4, 9 * 10**4))):
        moments = [monday + datetime.timedelta(seconds=time) for time in ticket]
        rows.append([f"T{number}", f"{moments[0]:%d/%m/%Y}", *(f"{x:%H:%M:%S}" for x in moments)])
    for i, (*_, start, end) in enumerate(faulty := [rows[row] for row in spoilt]):
        faulty[i][3:] = [[start, ""], [start, "NA"], ["00:00:00", end], [end, start]][i % 4]
    twice = set(rng.choice(len(rows), int(rng.integers(40, 55)), replace=False).tolist())
    lines = [";".join(row) for i, row in enumerate(rows) for _ in range(1 + (i in twice))]
    top = ["Help desk: tickets, newest first", "", "Ticket;Date;Arrival;Start;End"]
    return "\n".join([*top, *reversed(lines), ""])


def _true_wait(model: Model, growth: float, desks: int, rng: Generator) -> float:
    """Return the model's mean wait, within about 2%. No formula gives it."""
    services = _services(model, 500_000, rng)
    arrivals = _arrivals(model["gap"] / (1 + growth / 100), len(services), rng)
    return queues.replay(arrivals, services * model["mean"] / services.mean(), desks).mean_wait


def _require_near(answer: dict[str, float], key: str, truth: float, tolerance: float) -> None:
    side = "high" if answer[key] > truth else "low"
    advice = f'"{key}" is missing.' if math.isnan(answer[key]) else f'"{key}" is too {side}.'
    require(abs(answer[key] / truth - 1) <= tolerance, advice)


def _counts(key: str, rows: dict[str, float], v: Variant, _: Generator) -> None:
    _require_near(rows, key, v["tickets"] if key == "tickets" else v["sound"], 0)


def _rate(rate: float, v: Variant, _: Generator) -> None:
    _require_near({"arrival_rate": rate}, "arrival_rate", HOUR / v["model"]["gap"], 0.01)


def _moments(with_sd: bool, service: dict[str, float], v: Variant, _: Generator) -> None:
    _require_near(service, "mean", v["model"]["mean"], 0.015)
    if with_sd:
        _require_near(service, "sd", v["model"]["sd"], 0.06)


def _family(service: dict[str, float], v: Variant, rng: Generator) -> None:
    _moments(False, service, v, rng)
    require(str(service["family"]) == v["model"]["family"].lower(), "It is another family.")


def _measured(today: dict[str, float], v: Variant, _: Generator) -> None:
    _require_near(today, "desks", v["model"]["desks"], 0)
    _require_near(today, "measured", v["measured"], 0.02)


def _modelled(today: dict[str, float], v: Variant, rng: Generator) -> None:
    _require_near(today, "measured", v["measured"], 0.1)
    _require_near(today, "model", _true_wait(v["model"], 0, v["model"]["desks"], rng), 0.15)


def _recommends(is_close: bool, plan: dict[str, float], v: Variant, rng: Generator) -> None:
    _require_near(plan, "desks", v["needed"], 0)
    wait = partial(_true_wait, v["model"], v["growth"], rng=rng)
    _require_near(plan, "wait", wait(v["needed"]), 0.15 if is_close else 0.4)
    if is_close:
        _require_near(plan, "wait with one fewer", wait(v["needed"] - 1), 0.15)


QUESTIONS = [
    Question(
        "What is in the log",
        [
            Part(4, "The number of tickets", partial(_counts, "tickets")),
            Part(6, "The number of sound ones", partial(_counts, "sound")),
        ],
        name="rows",
        like={"tickets": 0, "sound": 0},
    ),
    Question("The arrivals", [Part(10, "The rate, within 1%", _rate)], name="arrival_rate"),
    Question(
        "The services",
        [
            Part(5, "The mean, within 1.5%", partial(_moments, False)),
            Part(4, "With that, the standard deviation, within 6%", partial(_moments, True)),
            Part(6, "With the mean, the family", _family),
        ],
        name="service",
        like={"family": "", "mean": 0.0, "sd": 0.0},
    ),
    Question(
        "The desk today",
        [
            Part(6, "The number of desks, and the measured wait within 2%", _measured),
            Part(8, "The model's wait within 15%, with the measured one within 10%", _modelled),
        ],
        name="today",
        like={"desks": 0, "measured": 0.0, "model": 0.0},
    ),
    Question(
        "Can the model be trusted?",
        [
            Part(4, "Each kind of bad row, its count, and what was done with it and why"),
            Part(4, "Evidence on a steady rate, and on independence"),
            Part(4, "A Q–Q plot, and a test that allows for the fitted parameters"),
            Part(4, "Whether chance can explain the gap between the two waits, by simulation"),
        ],
    ),
    Question(
        "Next year",
        [
            Part(8, "The number of desks, and their wait within 40%", partial(_recommends, False)),
            Part(8, "That number, and both waits within 15%", partial(_recommends, True)),
        ],
        name="plan",
        like={"desks": 0, "wait": 0.0, "wait with one fewer": 0.0},
    ),
    Question(
        "Your recommendation",
        [
            Part(5, "A clear recommendation, with an interval for each wait"),
            Part(5, "A figure of the wait against the number of desks, with the target"),
            Part(5, "Whether it stands if the fitted rate or the growth is somewhat off"),
            Part(4, "What exponential services would have predicted, and the model's limits"),
        ],
    ),
]
