"""Queues: simulate a machine that needs setting up, and draw sound conclusions about it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TypeAlias, TypedDict

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from coursekit import variates
from coursekit.marking import Function, Part, Question, follows, plausible, require

LOAD, SHORT_RUN, LONG_RUN = 0.7, 2000, 20_000
Floats: TypeAlias = NDArray[np.float64]


class Variant(TypedDict):
    gap: int  # the mean interarrival time. All times are in seconds.
    low: int
    high: int
    percent: int  # of the jobs, which are repairs
    repair: int
    setup: int
    opens: int
    closes: int
    backlog: int
    price: float
    faster: int
    precision: float


def variant(rng: Generator) -> Variant:
    """Draw a workshop. All have the same load and much the same services, on their own scale."""
    scale = 40 * 10 ** rng.uniform()
    low, high, repair, setup = scale * rng.uniform([0.3, 1, 2.2, 0.8], [0.5, 1.3, 2.8, 1.6])
    v = Variant(
        gap=0,
        low=round(low),
        high=round(high),
        percent=int(rng.integers(15, 26)),
        repair=round(repair),
        setup=round(setup),
        opens=round(scale * rng.uniform(20, 40)),
        closes=round(scale * rng.uniform(120, 160)),
        backlog=round(100 * 4 ** rng.uniform()),
        price=round(1.2 * 8 ** rng.uniform(), 2),
        faster=0,
        precision=round(0.04 * scale, 1),
    )
    v["gap"] = round(_service(v).mean / LOAD)
    # Only speeds at which one design is the better by a margin that can be shown.
    choices = [_savings(Variant(**v | {"faster": faster})) for faster in range(5, 21)]
    margins = np.abs([each["difference"] for each in choices]) / v["precision"]
    v["faster"] = 5 + int(rng.choice(np.flatnonzero((margins > 3) & (margins < 12))))
    return v


def _service(v: Variant) -> variates.Mixture:
    kinds = [variates.Uniform(v["low"], v["high"]), variates.Exponential(1 / v["repair"])]
    return variates.Mixture(kinds, [100 - v["percent"], v["percent"]])


def _long_run_mean(v: Variant, setup: float, pace: float = 1) -> float:
    """Return the exact mean sojourn: Pollaczek–Khinchine's, and Welch's term for the set-up."""
    rate, service = 1 / v["gap"], _service(v)
    mean, square = pace * service.mean, pace**2 * (service.variance + service.mean**2)
    delay = (2 * setup + rate * setup**2) / (2 * (1 + rate * setup))
    return mean + rate * square / (2 * (1 - rate * mean)) + delay


def _savings(v: Variant) -> dict[str, float]:
    today = _long_run_mean(v, v["setup"])
    warm = today - _long_run_mean(v, 0)
    faster = today - _long_run_mean(v, v["setup"], 1 - v["faster"] / 100)
    return {"warm": warm, "faster": faster, "difference": warm - faster}


def _sojourns(v: Variant, runs: int, jobs: int, backlog: int, rng: Generator) -> Iterator[Floats]:
    """Yield each job's sojourn time, in many runs side by side."""
    sojourn = np.full(runs, -np.inf)
    for job in range(jobs):
        is_repair = rng.random(runs) < v["percent"] / 100
        usual, repairs = rng.uniform(v["low"], v["high"], runs), rng.exponential(v["repair"], runs)
        ahead = sojourn - (rng.exponential(v["gap"], runs) if job >= backlog else 0)
        sojourn = np.where(ahead < 0, v["setup"], ahead) + np.where(is_repair, repairs, usual)
        yield sojourn


def _require_departures(answer: Function, v: Variant, cases: list[tuple[Floats, Floats]]) -> None:
    """Check each departure against the one before it."""
    for (arrivals, services), given in zip(cases, answer.each(cases), strict=True):
        require(len(given) == len(arrivals), "It must give one time for each job.")
        free = np.append(-np.inf, given[:-1])
        due = np.where(arrivals > free, arrivals + v["setup"], free) + services
        require(math.isclose(given[0], due[0], abs_tol=1e-6), "The first job's time is wrong.")
        require(np.allclose(given, due, rtol=0, atol=1e-6), "Some later job's time is wrong.")


def _departs(answer: Function, v: Variant, rng: Generator) -> None:
    gaps = [rng.exponential(v["gap"], size) for size in (1, 2, 10, 500)]
    cases = [(each.cumsum(), _service(v).sample(len(each), rng)) for each in gaps]
    _require_departures(answer, v, cases)


def _departs_with_ties(answer: Function, v: Variant, rng: Generator) -> None:
    gaps, services = v["setup"] * rng.integers([[0], [1]], [[6], [3]], (2, 300)).astype(float)
    _require_departures(answer, v, [(gaps.cumsum() - gaps[0], services)])


def _simulated(answer: Function, runs: int, jobs: int, rng: Generator) -> Floats:
    results = answer.each([(jobs, np.random.default_rng(rng.integers(2**62)))] * runs)
    require({len(each) for each in results} == {jobs}, "It must give `count` sojourn times.")
    return np.array(results)


def _first_job(answer: Function, v: Variant, rng: Generator) -> None:
    service = variates.NumericalInverse(_service(v).cdf, 0, 30 * v["repair"])
    is_right = follows(_simulated(answer, 20_000, 1, rng)[:, 0] - v["setup"], service)
    require(is_right, "The first job's sojourn time does not have the right distribution.")


def _tenth_job(answer: Function, v: Variant, rng: Generator) -> None:
    given = _simulated(answer, 20_000, 10, rng)[:, -1]
    *_, ours = _sojourns(v, 200_000, 10, 0, rng)
    levels = np.array([0.01, 0.05, *np.arange(1, 10) / 10, 0.95, 0.99])
    below = (given[:, None] <= np.quantile(ours, levels)).sum(axis=0)
    slack = 3 * np.sqrt(levels * (1 - levels) / len(ours))  # our own quantiles are simulated
    is_right = plausible(below, len(given), levels, slack)
    require(is_right, "The tenth job's sojourn time does not have the right distribution.")


def _settles(answer: Function, v: Variant, rng: Generator) -> None:
    sojourns = _simulated(answer, 50, 10_000, rng)
    ratio = sojourns.mean() / _long_run_mean(v, v["setup"])
    require(abs(ratio - 1) <= 0.05, f"Its long-run mean is too {'high' if ratio > 1 else 'low'}.")


def _little(side: int, answer: Function, v: Variant, rng: Generator) -> None:
    opens, closes = v["opens"], v["closes"]
    arrivals = np.sort(rng.uniform(0, 1.3 * closes, (5, 150)))
    departures = np.sort(arrivals + rng.exponential(4 * v["gap"], arrivals.shape))
    given = np.array(answer.each(zip(arrivals, departures, strict=True)))[:, side]
    seen = departures.clip(opens, closes) - arrivals.clip(opens, closes)
    whole = (departures - arrivals) * ((opens <= arrivals) & (arrivals < closes))
    due = (seen, whole)[side].sum(axis=1) / (closes - opens)
    require(np.allclose(given, due, rtol=1e-4), "It is wrong on some of the traces.")


def _transient(tolerance: float, answer: dict[str, float], v: Variant, rng: Generator) -> None:
    means = np.array([each.mean() for each in _sojourns(v, 4000, SHORT_RUN, v["backlog"], rng)])
    is_low = means[v["backlog"] :] < 2 * _long_run_mean(v, v["setup"])
    for key, due in [("job", v["backlog"] + is_low.argmax() + 1), ("mean", means.mean())]:
        require(abs(answer[key] / due - 1) <= tolerance, f'"{key}" is too far out.')


def _covers(widest: float, answer: Function, v: Variant, rng: Generator) -> None:
    scales = 2 ** rng.uniform(-1, 1, 200)  # so that no formula gives the answer
    runs = scales[:, None] * np.array(list(_sojourns(v, 200, LONG_RUN, v["backlog"], rng))).T
    truths = scales * v["price"] * _long_run_mean(v, v["setup"])
    low, high = np.array(answer.each((run,) for run in runs)).T
    covered, width = ((low <= truths) & (truths <= high)).sum(), np.median((high - low) / truths)
    require(covered >= 170, f"It held the true mean in {covered} runs of 200.")
    require(width / 2 <= widest, f"Its median half-width is {width / 2:.0%} of the true mean.")


def _compares(keys: list[str], answer: dict[str, Floats], v: Variant, _: Generator) -> None:
    for key in keys:
        low, high = answer[key]
        require(0 < (high - low) / 2 <= v["precision"], f'"{key}" is too wide, or is no interval.')
        is_held = abs(_savings(v)[key] - (low + high) / 2) <= 1.25 * (high - low)
        require(is_held, f'Even when it is widened, "{key}" misses the true value.')


_OWN = ("queues", "simpy", "ciw")
_TIMES = "np.array([0.0, 9.0, 5000.0]), np.array([{}])"

QUESTIONS = [
    Question(
        "Departures",
        [
            Part(7, "The right times, for 1 to 500 jobs", _departs),
            Part(
                3, "Also with arrivals at time 0, together, or at a departure", _departs_with_ties
            ),
        ],
        name="departures",
        like=[0.0],
        example=_TIMES.format("60.0, 45.0, 70.0"),
        without=_OWN,
    ),
    Question(
        "The simulator",
        [
            Part(
                5, "The first job's sojourn has the right distribution, in 20,000 runs", _first_job
            ),
            Part(5, "So has the tenth job's", _tenth_job),
            Part(5, "The mean of 50 runs of 10,000 jobs is within 5% of the exact one", _settles),
        ],
        name="sojourns",
        like=[0.0],
        example="10, np.random.default_rng(1)",
        without=_OWN,
    ),
    Question(
        "Little's law in a window",
        [
            Part(7, "The time average of the number present", partial(_little, 0)),
            Part(5, "The arrival rate times the mean sojourn time", partial(_little, 1)),
        ],
        name="little",
        like=(0.0, 0.0),
        example="np.arange(0.0, 90000, 200), np.arange(300.0, 90300, 200)",
        without=_OWN,
    ),
    Question(
        "Why the two sides differ",
        [
            Part(4, "A figure of the number present, with the window and both sides for one run"),
            Part(4, "Which areas make up the difference, and what a longer window does to it"),
        ],
    ),
    Question(
        "The transient",
        [
            Part(5, "Both numbers within 15%", partial(_transient, 0.15)),
            Part(5, "Both within 5%", partial(_transient, 0.05)),
        ],
        name="transient",
        like={"job": 0.0, "mean": 0.0},
    ),
    Question(
        "An interval that covers",
        [
            Part(
                9,
                "It holds the truth in at least 170 runs of 200, and its median half-width is at "
                "most 30% of the truth",
                partial(_covers, 0.3),
            ),
            Part(7, "The same, with at most 15%", partial(_covers, 0.15)),
        ],
        name="interval",
        like=(0.0, 0.0),
        example="np.random.default_rng(1).exponential(300, 20_000)",
        without=("estimation",),
    ),
    Question(
        "Two designs",
        [
            Part(
                8,
                "Each saving has a half-width of at most <<precision>>, and holds the truth once "
                "it is made 2.5 times as wide, so that bad luck costs you nothing",
                partial(_compares, ["warm", "faster"]),
            ),
            Part(
                6,
                "And the same goes for their difference",
                partial(_compares, ["warm", "faster", "difference"]),
            ),
        ],
        name="savings",
        like=dict.fromkeys(("warm", "faster", "difference"), (0.0, 0.0)),
    ),
    Question(
        "Your report",
        [
            Part(4, "A figure of the transient, and a reason for the number of jobs deleted"),
            Part(4, "The measured coverage of your interval, beside that of the plain one"),
            Part(4, "How the designs were paired, and the variance that this saved"),
            Part(3, "A recommendation that the intervals support, in a manager's words"),
        ],
    ),
]
