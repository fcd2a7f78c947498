"""The project: from an untidy log to a recommendation. A hidden model gives the true values.

The file has three sections: the variant, the checkers and the follow-through marks.
"""

from __future__ import annotations

import contextlib
import datetime
import itertools
import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NotRequired, TypeAlias, TypedDict

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from coursekit import data, queues
from coursekit.marking import Part, Question, Wrong, require

FAMILIES = ("gamma", "lognormal", "Weibull")
HOUR, DAY = 3600, 86400
CUSTOMERS = 500_000  # the length of the simulation that question 4 asks for
HIGHEST_LOAD = 0.95  # above this load, a simulation of that length does not reach steady state
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Mistakes: TypeAlias = Mapping[str, Any]  # the earlier answers that were wrong, by name
Followed: TypeAlias = dict[str, object] | None  # the variant for follow-through marks, if any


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
    growth: int  # the percentage by which the arrival rate will grow
    target: int
    needed: int  # the smallest number of desks that meets the target next year
    # Only a variant that is made for follow-through marks has this key. For some of the numbers
    # that the student gives, it lists other values that also count as true.
    also: NotRequired[dict[str, list[float]]]


def variant(rng: Generator) -> Variant:
    """Draw a help desk. Its target is not close to the mean wait with any number of desks."""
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
    """Return service times whose distribution has the right shape. The caller must scale them."""
    from scipy.optimize import brentq  # imported here because it is slow to load

    spread = (model["sd"] / model["mean"]) ** 2
    if model["family"] == "gamma":
        return rng.gamma(1 / spread, size=count)
    if model["family"] == "lognormal":
        return rng.lognormal(0, math.sqrt(math.log1p(spread)), count)
    shape = brentq(lambda k: math.gamma(1 + 2 / k) / math.gamma(1 + 1 / k) ** 2 - 1 - spread, 1, 9)
    return rng.weibull(shape, count)


def _arrivals(gap: float, count: int, rng: Generator) -> Floats:
    """Return Poisson arrival times, scaled so that the mean interarrival time is exactly `gap`."""
    gaps = rng.exponential(size=count - 1)
    return np.append(0, np.cumsum(gaps * gap / gaps.mean()))


def _typical_sample(model: Model, rng: Generator) -> tuple[Integers, Integers]:
    """Return the three times of each ticket, and the indices of the rows to spoil.

    We draw samples until one shows its model clearly, so that no student gets misleading data.
    """
    count, damage = int(rng.integers(1900, 2100)), int(rng.integers(100, 150))
    while True:
        arrivals = _arrivals(model["gap"], count, rng) + rng.uniform(7, 10) * HOUR
        # These tickets are far from midnight.
        by_day = np.flatnonzero(abs(arrivals % DAY - 10 * HOUR) < 7 * HOUR)
        spoilt, services = rng.choice(by_day, damage, replace=False), _services(model, count, rng)
        services = np.maximum(services * model["mean"] / np.delete(services, spoilt).mean(), 2)
        if _shows(model, np.delete(services, spoilt).round()):
            trace = queues.replay(arrivals, services, model["desks"])
            times = (
                np.array([arrivals, arrivals + trace.waits, trace.departures]).round().astype(int)
            )
            if (times % DAY).all():  # a true 00:00:00 would look like a missing time
                return times, spoilt


def _shows(model: Model, services: Floats) -> bool:
    """Tell whether a sample has the model's standard deviation, and clearly fits its family."""
    if abs(services.std() / model["sd"] - 1) > 0.015:
        return False
    fits = {name: data.fit_family(services, name) for name in FAMILIES}
    likelihoods = {name: np.log(fit.pdf(services)).sum() for name, fit in fits.items()}
    return likelihoods.pop(model["family"]) > max(likelihoods.values()) + 8


def _untidy_log(times: Integers, spoilt: Integers, rng: Generator) -> str:
    """Return the text of the log, with the spoilt rows and with some rows repeated."""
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


# The checkers


def _true_wait(model: Model, growth: float, desks: int, rng: Generator) -> float:
    """Simulate the model's mean wait, which no formula gives. The error is about 2%."""
    services = _services(model, CUSTOMERS, rng)
    arrivals = _arrivals(model["gap"] / (1 + growth / 100), len(services), rng)
    return queues.replay(arrivals, services * model["mean"] / services.mean(), desks).mean_wait


def _load(model: Model, growth: float, desks: float) -> float:
    return (1 + growth / 100) * model["mean"] / model["gap"] / desks


def _require_near(
    answer: dict[str, float], key: str, true: float, tolerance: float, v: Variant
) -> None:
    """Require one number to be within a relative tolerance of a value that counts as true."""
    side = "high" if answer[key] > true else "low"
    advice = f'"{key}" is missing.' if math.isnan(answer[key]) else f'"{key}" is too {side}.'
    accepted = [true, *v.get("also", {}).get(key, [])]
    require(any(abs(answer[key] - x) <= tolerance * abs(x) for x in accepted), advice)


def _require_wait(
    answer: dict[str, float], key: str, growth: int, desks: int, v: Variant, rng: Generator
) -> None:
    """Require a mean wait to be within 15% of the model's mean wait."""
    load = _load(v["model"], growth, desks)
    require(load <= HIGHEST_LOAD, f'"{key}" comes from a queue that does not reach steady state.')
    # A student's own model may have a load above 0.9, and then both simulations are less accurate.
    tolerance = max(0.15, 0.015 / (1 - load))
    _require_near(answer, key, _true_wait(v["model"], growth, desks, rng), tolerance, v)


def _counts(key: str, rows: dict[str, float], v: Variant, _: Generator) -> None:
    _require_near(rows, key, v["tickets"] if key == "tickets" else v["sound"], 0, v)


def _rate(rate: float, v: Variant, _: Generator) -> None:
    _require_near({"arrival_rate": rate}, "arrival_rate", HOUR / v["model"]["gap"], 0.01, v)


def _moments(with_sd: bool, service: dict[str, float], v: Variant, _: Generator) -> None:
    _require_near(service, "mean", v["model"]["mean"], 0.015, v)
    if with_sd:
        _require_near(service, "sd", v["model"]["sd"], 0.06, v)


def _family(service: dict[str, float], v: Variant, rng: Generator) -> None:
    _moments(False, service, v, rng)
    is_right = str(service["family"]) == v["model"]["family"].lower()
    require(is_right, "The service times come from a different family of distributions.")


def _measured(today: dict[str, float], v: Variant, _: Generator) -> None:
    _require_near(today, "desks", v["model"]["desks"], 0, v)
    _require_near(today, "measured", v["measured"], 0.02, v)


def _modelled(today: dict[str, float], v: Variant, rng: Generator) -> None:
    _require_near(today, "measured", v["measured"], 0.1, v)
    # A short simulation often comes within 15% by chance. Some handouts do not ask for the
    # length, so it may be blank. A student may also have subtracted a warm-up period from it.
    is_enough = math.isnan(today["customers"]) or today["customers"] >= 0.8 * CUSTOMERS
    require(is_enough, "The simulation has fewer customers than the question asks for.")
    desks, theirs = v["model"]["desks"], today["desks"]
    # A wrong number of desks has already lost the first part, so we do not deduct points again.
    if desks < theirs <= desks + 3:
        with contextlib.suppress(Wrong):
            return _require_wait(today, "model", 0, int(theirs), v, rng)
    _require_wait(today, "model", 0, desks, v, rng)


def _rough_plan(plan: dict[str, float], v: Variant, rng: Generator) -> None:
    _require_near(plan, "desks", v["needed"], 0, v)
    _require_near(
        plan, "wait", _true_wait(v["model"], v["growth"], int(plan["desks"]), rng), 0.4, v
    )


def _accurate_plan(plan: dict[str, float], v: Variant, rng: Generator) -> None:
    _require_near(plan, "desks", v["needed"], 0, v)
    desks, key = int(plan["desks"]), "wait with one fewer"
    _require_wait(plan, "wait", v["growth"], desks, v, rng)
    if _load(v["model"], v["growth"], desks - 1) <= HIGHEST_LOAD:
        _require_wait(plan, key, v["growth"], desks - 1, v, rng)
    else:  # only in a student's own model. A simulation then shows just that the wait is long.
        require(plan[key] > 2 * v["target"], f'"{key}" is missing, or is too low.')


# Follow-through marks: a later answer is checked again, as if an earlier mistake had been right.


def _clock_times(lines: list[str]) -> Floats:
    """Return the arrival, start and end times, in seconds after midnight. A missing one is NaN."""

    def seconds(text: str) -> float:
        if ":" not in text:
            return math.nan
        hours, minutes, rest = map(int, text.split(":"))
        return HOUR * hours + 60 * minutes + rest

    return np.array([[seconds(text) for text in line.split(";")[2:]] for line in lines]).T


def _cleanings(log: str) -> Iterator[Floats]:
    """Yield the starts, waits and services that remain after each likely way to clean the log.

    Each step of the cleaning is either done or forgotten.
    """
    lines = log.splitlines()[3:]
    for kept in (lines, list(dict.fromkeys(lines))):
        arrivals, starts, ends = _clock_times(kept)
        days = -DAY * np.append(0, np.diff(arrivals) > 0).cumsum()  # the newest ticket is first
        for midnight, missing, zeros, order in itertools.product([True, False], repeat=4):
            durations = np.array([starts - arrivals, ends - starts])
            if midnight:
                durations %= DAY
            is_reversed = ((durations < 0) | (durations > DAY / 2)).any(axis=0) & (starts > 0)
            is_bad = (missing & np.isnan(ends)) | (zeros & (starts == 0)) | (order & is_reversed)
            yield np.vstack([days + arrivals + durations[0], durations])[:, ~is_bad]


def _most_in_service(starts: Floats, services: Floats) -> int:
    starts, ends = np.sort(starts[services > 0]), np.sort((starts + services)[services > 0])
    return int((starts.searchsorted(starts, "right") - ends.searchsorted(starts, "right")).max())


def _from_cleaning(v: Variant, mistakes: Mistakes) -> dict[str, list[float]]:
    """Return the statistics for each way of cleaning the log that gives the student's count."""
    sound = mistakes["rows"]["sound"] if "rows" in mistakes else v["sound"]
    if sound == v["sound"]:
        return {}
    also: dict[str, list[float]] = {}
    for starts, waits, services in _cleanings(v["log"]):
        if len(starts) == sound:
            also.setdefault("mean", []).append(float(np.nanmean(services)))
            also.setdefault("sd", []).append(float(np.nanstd(services)))
            also.setdefault("measured", []).append(float(waits.mean()))
            also.setdefault("desks", []).append(_most_in_service(starts, services))
    return also


def _if_similar(value: float, true: float) -> float:
    """Return the student's value if a small mistake could explain it, and otherwise the true one.

    A value that is far out is usually in the wrong unit, and is not what the student simulated.
    """
    return value if true / 1.5 <= value <= true * 1.5 else true


def _their_model(v: Variant, mistakes: Mistakes) -> Model:
    """Return the hidden model, with the student's own arrival rate and service times."""
    model = v["model"].copy()
    if "arrival_rate" in mistakes:
        model["gap"] = HOUR / _if_similar(mistakes["arrival_rate"], HOUR / model["gap"])
    if "service" in mistakes:
        service, families = mistakes["service"], {name.lower(): name for name in FAMILIES}
        model["family"] = families.get(service["family"], model["family"])
        model["mean"] = _if_similar(service["mean"], model["mean"])
        # Exponential services would let the M/M/c formulas replace the simulation.
        model["sd"] = min(_if_similar(service["sd"], model["sd"]), 0.85 * model["mean"])
    return model


def _is_from_another_log(v: Variant, mistakes: Mistakes) -> bool:
    """Tell whether the counts, the rate and the services are all wrong, for no common reason."""
    are_all_wrong = {"rows", "arrival_rate", "service"} <= mistakes.keys()
    if not are_all_wrong:
        return False
    means = [v["model"]["mean"], *_from_cleaning(v, mistakes).get("mean", [])]
    is_explained = any(abs(mistakes["service"]["mean"] / x - 1) <= 0.015 for x in means)
    return not is_explained and mistakes["rows"]["tickets"] not in (v["tickets"], _rows_in(v))


def _rows_in(v: Variant) -> int:
    return len(v["log"].splitlines()[3:])


def _rate_from_rows(v: Variant, mistakes: Mistakes, _: Generator) -> Followed:
    """Return a variant for question 2 that treats the student's number of tickets as right."""
    tickets = mistakes["rows"]["tickets"] if "rows" in mistakes else math.nan
    if not abs(tickets / v["tickets"] - 1) <= 0.15:
        return None
    rate = HOUR / v["model"]["gap"] * (tickets - 1) / (v["tickets"] - 1)
    return {**v, "also": {"arrival_rate": [rate]}}


def _service_from_rows(v: Variant, mistakes: Mistakes, _: Generator) -> Followed:
    """Return a variant for question 3 that treats the student's cleaned log as right."""
    also = _from_cleaning(v, mistakes)
    return {**v, "also": also} if also else None


def _today_from_model(v: Variant, mistakes: Mistakes, _: Generator) -> Followed:
    """Return a variant for question 4 that treats the student's answers 1 to 3 as right."""
    model, also = _their_model(v, mistakes), _from_cleaning(v, mistakes)
    if _is_from_another_log(v, mistakes) or (model == v["model"] and not also):
        return None
    return {**v, "model": model, "also": also}


def _plan_from_model(v: Variant, mistakes: Mistakes, rng: Generator) -> Followed:
    """Return a variant for question 6 that treats the student's answers 2 and 3 as right."""
    model = _their_model(v, mistakes)
    if _is_from_another_log(v, mistakes) or model == v["model"]:
        return None
    # If a wait is within 10% of the target, a right simulation may put it on either side.
    enough: list[float] = []
    for desks in itertools.count(int(_load(model, v["growth"], 1)) + 1):
        wait = _true_wait(model, v["growth"], desks, rng)
        if wait <= 1.1 * v["target"]:
            enough.append(desks)
        if wait <= v["target"] / 1.1:
            break
    return {**v, "model": model, "needed": desks, "also": {"desks": enough}}


QUESTIONS = [
    Question(
        "What is in the log",
        [
            Part(4, "The number of tickets is right", partial(_counts, "tickets")),
            Part(6, "The number of sound tickets is right", partial(_counts, "sound")),
        ],
        name="rows",
        like={"tickets": 0, "sound": 0},
    ),
    Question(
        "The arrivals",
        [Part(10, "The rate is within 1% of the true rate", _rate)],
        name="arrival_rate",
        follow_through=_rate_from_rows,
    ),
    Question(
        "The services",
        [
            Part(5, "The mean is within 1.5% of the true mean", partial(_moments, False)),
            Part(
                4,
                "The mean is within 1.5%, and the standard deviation is within 6%",
                partial(_moments, True),
            ),
            Part(6, "The mean is within 1.5%, and the family is right", _family),
        ],
        name="service",
        like={"family": "", "mean": 0.0, "sd": 0.0},
        follow_through=_service_from_rows,
    ),
    Question(
        "The desk today",
        [
            Part(6, "The number of desks is right, and the measured wait is within 2%", _measured),
            Part(
                8,
                "The model's wait is within 15% and comes from enough customers, and the measured "
                "wait is within 10%",
                _modelled,
            ),
        ],
        name="today",
        like={"desks": 0, "measured": 0.0, "model": 0.0, "customers": 0.0},
        follow_through=_today_from_model,
    ),
    Question(
        "Can the model be trusted?",
        [
            Part(4, "Each kind of bad row, how many there are, what you did with them, and why"),
            Part(
                4, "Evidence that the arrival rate is constant, and that the times are independent"
            ),
            Part(4, "A Q–Q plot, and a test of fit that allows for the estimated parameters"),
            Part(
                4,
                "A simulation that shows whether sampling error can explain the difference "
                "between the two waits",
            ),
        ],
    ),
    Question(
        "Next year",
        [
            Part(8, "The number of desks is right, and its mean wait is within 40%", _rough_plan),
            Part(8, "The number of desks is right, and both waits are within 15%", _accurate_plan),
        ],
        name="plan",
        like={"desks": 0, "wait": 0.0, "wait with one fewer": 0.0},
        follow_through=_plan_from_model,
    ),
    Question(
        "Your recommendation",
        [
            Part(5, "A clear recommendation, with a confidence interval for each mean wait"),
            Part(5, "A figure of the mean wait against the number of desks, showing the target"),
            Part(5, "Whether your advice changes if the rate or the growth is slightly wrong"),
            Part(4, "What exponential service times would predict, and the limits of your model"),
        ],
    ),
]
