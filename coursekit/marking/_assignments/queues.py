"""Queues: simulate a machine that has a set-up time, and compare two ways to improve it.

The file has four sections: the variant, the simulations, the checkers and the follow-through marks.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, NotRequired, TypeAlias, TypedDict

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from coursekit import variates
from coursekit.marking import Function, Part, Question, Wrong, follows, plausible, require

LOAD = 0.7
SHORT_RUN, LONG_RUN = 2000, 20_000  # the numbers of jobs in questions 5 and 6
RUNS = 1000  # the number of runs that question 5 asks for
_SAVINGS = ["warm", "faster", "difference"]
_FITTING_ERROR = 0.03  # the relative error that we allow for in our fit of a student's workshop
_ALMOST_ONE = [0.97, 1.03]  # a range of factors that only corrects for sampling error
Floats: TypeAlias = NDArray[np.float64]
Mistakes: TypeAlias = Mapping[str, Any]  # the earlier answers that were wrong, by name
Followed: TypeAlias = dict[str, object] | None  # the variant for follow-through marks, if any


class Variant(TypedDict):
    gap: int  # the mean interarrival time. All times are in seconds.
    low: int
    high: int
    percent: int  # the percentage of the jobs that are repairs
    repair: int
    setup: int
    opens: int
    closes: int
    backlog: int
    price: float
    faster: int
    precision: float
    asks_for_errors: NotRequired[bool]  # absent if the handout did not ask for standard errors
    # Only a variant that is made for follow-through marks has the keys below.
    workshop: NotRequired[Workshop]  # the workshop that the student has simulated
    transient: NotRequired[Transient]  # the answers to question 5 in that workshop
    saved: NotRequired[dict[str, Floats]]  # the savings in many runs of that workshop
    skipped: NotRequired[range]  # the jobs of the transient that the student does not know about


def variant(rng: Generator) -> Variant:
    """Draw a workshop. All workshops have the same load, but each has its own time scale."""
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
        asks_for_errors=True,
    )
    v["gap"] = round(_service(v).mean / LOAD)
    # Choose a speed at which the two designs differ by enough for a simulation to show it.
    choices = [_savings(Variant(**v | {"faster": faster})) for faster in range(5, 21)]
    margins = np.abs([each["difference"] for each in choices]) / v["precision"]
    v["faster"] = 5 + int(rng.choice(np.flatnonzero((margins > 3) & (margins < 12))))
    return v


def _service(v: Variant) -> variates.Mixture:
    kinds = [variates.Uniform(v["low"], v["high"]), variates.Exponential(1 / v["repair"])]
    return variates.Mixture(kinds, [100 - v["percent"], v["percent"]])


def _long_run_mean(v: Variant, setup: float, pace: float = 1) -> float:
    """Return the exact long-run mean sojourn time, with each service time multiplied by `pace`.

    This is the Pollaczek–Khinchine formula, plus Welch's term for the delay due to set-ups.
    """
    rate, service = 1 / v["gap"], _service(v)
    mean, square = pace * service.mean, pace**2 * (service.variance + service.mean**2)
    delay = (2 * setup + rate * setup**2) / (2 * (1 + rate * setup))
    return mean + rate * square / (2 * (1 - rate * mean)) + delay


def _savings(v: Variant) -> dict[str, float]:
    """Return the exact saving of each design, and the difference between the two savings."""
    today = _long_run_mean(v, v["setup"])
    warm = today - _long_run_mean(v, 0)
    faster = today - _long_run_mean(v, v["setup"], 1 - v["faster"] / 100)
    return {"warm": warm, "faster": faster, "difference": warm - faster}


# The simulations


def _sojourns(v: Variant, runs: int, jobs: int, backlog: int, rng: Generator) -> Iterator[Floats]:
    """Simulate many runs at once. For each job, yield its sojourn time in every run."""
    sojourn = np.full(runs, -np.inf)
    for job in range(jobs):
        is_repair = rng.random(runs) < v["percent"] / 100
        usual, repairs = rng.uniform(v["low"], v["high"], runs), rng.exponential(v["repair"], runs)
        ahead = sojourn - (rng.exponential(v["gap"], runs) if job >= backlog else 0)
        sojourn = np.where(ahead < 0, v["setup"], ahead) + np.where(is_repair, repairs, usual)
        yield sojourn


def _exponential_gaps(shape: tuple[int, int], rng: Generator) -> Floats:
    return rng.exponential(size=shape)


def _uniform_gaps(shape: tuple[int, int], rng: Generator) -> Floats:
    return rng.uniform(0, 2, shape)


def _constant_gaps(shape: tuple[int, int], _: Generator) -> Floats:
    return np.ones(shape)


@dataclass(frozen=True)
class Workshop:
    """A workshop in which any part can be replaced by a student's version of that part.

    Its arrays have one row for each run, and one column for each job.
    """

    gap: float
    setup: float
    services: Floats  # a large sample, from which the service times are drawn
    gaps: Callable[[tuple[int, int], Generator], Floats] = _exponential_gaps  # their mean is 1
    departures: Function | None = None  # the student's function, if it replaces the true rule

    def draw(self, runs: int, jobs: int, backlog: int, rng: Generator) -> tuple[Floats, Floats]:
        """Return the arrival times and the service times."""
        gaps = self.gap * self.gaps((runs, jobs), rng)
        gaps[:, :backlog] = 0
        return gaps.cumsum(axis=1), rng.choice(self.services, (runs, jobs))

    def sojourns(self, arrivals: Floats, services: Floats) -> Floats:
        """Return the sojourn times of these jobs."""
        if self.departures is not None:
            return _departures_by(self.departures, arrivals, services) - arrivals
        free, times = np.full(len(arrivals), -np.inf), []
        for arrival, service in zip(arrivals.T, services.T, strict=True):
            free = np.where(arrival > free, arrival + self.setup, free) + service
            times.append(free)
        return np.transpose(times) - arrivals

    def simulate(self, runs: int, jobs: int, backlog: int, rng: Generator) -> Floats:
        """Draw new jobs, and return their sojourn times."""
        return self.sojourns(*self.draw(runs, jobs, backlog, rng))


def _departures_by(function: Function, arrivals: Floats, services: Floats) -> Floats:
    """Call a student's `departures` on each run, in batches, as a reply has a limited size."""
    runs, jobs = arrivals.shape
    results, batch = [], 500_000 // jobs
    for start in range(0, runs, batch):
        rows = slice(start, start + batch)
        results += function.each(zip(arrivals[rows], services[rows], strict=True))
    require({len(each) for each in results} == {jobs}, "It must give one time for each job.")
    return np.array(results)


def _true_workshop(v: Variant, rng: Generator) -> Workshop:
    services = _service(v).sample(200_000, rng)
    return Workshop(v["gap"], v["setup"], services * _service(v).mean / services.mean())


def _simulated_mean(workshop: Workshop, rng: Generator) -> float:
    """Estimate the long-run mean sojourn time, with a standard error of about 1%."""
    return float(workshop.simulate(200, 3000, 0, rng)[:, 200:].mean())


def _simulated_savings(workshop: Workshop, faster: int, rng: Generator) -> dict[str, Floats]:
    """Return the savings in each of 400 runs, which have 1,000,000 jobs after their warm-up."""
    arrivals, services = workshop.draw(400, 2700, 0, rng)
    today = workshop.sojourns(arrivals, services)
    warm = replace(workshop, setup=0, departures=None).sojourns(arrivals, services)
    quick = workshop.sojourns(arrivals, services * (1 - faster / 100))
    saved = {"warm": today - warm, "faster": today - quick, "difference": quick - warm}
    return {key: each[:, 200:].mean(axis=1) for key, each in saved.items()}


class Transient(NamedTuple):
    """The answers to question 5."""

    job: float  # NaN if the transient lasts longer than the runs
    mean: float
    error: float  # the standard error of the mean, if it is estimated from 1,000 runs


def _transient_of(jobs: Iterable[Floats], backlog: int, long_run: float) -> Transient:
    """Summarise runs that start with a backlog. Each entry of `jobs` is one job in every run."""
    means, totals = [], np.zeros(1)
    for number, sojourns in enumerate(jobs, 1):
        means.append(sojourns.mean())
        if number <= SHORT_RUN:
            totals = totals + sojourns
    is_low = np.array(means[backlog:]) < 2 * long_run
    job = backlog + int(is_low.argmax()) + 1 if is_low.any() else math.nan
    return Transient(job, totals.mean() / SHORT_RUN, totals.std() / SHORT_RUN / math.sqrt(RUNS))


def _true_transient(v: Variant, runs: int, rng: Generator) -> Transient:
    jobs = _sojourns(v, runs, SHORT_RUN, v["backlog"], rng)
    return _transient_of(jobs, v["backlog"], _long_run_mean(v, v["setup"]))


# The checkers


def _require_departures(answer: Function, v: Variant, cases: list[tuple[Floats, Floats]]) -> None:
    """Check each departure time, using the student's own time for the job before it."""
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


def _has_true_services(services: Floats, v: Variant) -> bool:
    return follows(services, variates.NumericalInverse(_service(v).cdf, 0, 30 * v["repair"]))


def _first_job(answer: Function, v: Variant, rng: Generator) -> None:
    is_right = _has_true_services(_simulated(answer, 20_000, 1, rng)[:, 0] - v["setup"], v)
    require(is_right, "The first job's sojourn time does not have the right distribution.")


def _tenth_job(answer: Function, v: Variant, rng: Generator) -> None:
    given = _simulated(answer, 20_000, 10, rng)[:, -1]
    if "workshop" in v:
        ours = v["workshop"].simulate(50_000, 10, 0, rng)[:, -1]
    else:
        *_, ours = _sojourns(v, 200_000, 10, 0, rng)
    levels = np.array([0.01, 0.05, *np.arange(1, 10) / 10, 0.95, 0.99])
    below = (given[:, None] <= np.quantile(ours, levels)).sum(axis=0)
    slack = 3 * np.sqrt(levels * (1 - levels) / len(ours))  # our own quantiles are simulated
    is_right = plausible(below, len(given), levels, slack)
    require(is_right, "The tenth job's sojourn time does not have the right distribution.")


def _settles(answer: Function, v: Variant, rng: Generator) -> None:
    sojourns = _simulated(answer, 50, 10_000, rng)
    if "workshop" in v:
        ratio = sojourns.mean() / v["workshop"].simulate(150, 10_000, 0, rng).mean()
    else:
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
    require(
        np.allclose(given, due, rtol=1e-4),
        "This number is wrong for some of the runs that were tried.",
    )


def _require_transient(
    tolerance: float, answer: dict[str, float], v: Variant, rng: Generator
) -> Transient:
    """Check both numbers against a relative tolerance, and return their true values."""
    if "transient" in v:
        true, tolerance = v["transient"], tolerance + _FITTING_ERROR
    else:
        true = _true_transient(v, 4 * RUNS, rng)
    for key, due in [("job", true.job), ("mean", true.mean)]:
        is_close = abs(answer[key] / due - 1) <= tolerance
        require(is_close, f'"{key}" is missing, or is too far from the true value.')
    return true


def _rough_transient(answer: dict[str, float], v: Variant, rng: Generator) -> None:
    _require_transient(0.15, answer, v, rng)


def _accurate_transient(answer: dict[str, float], v: Variant, rng: Generator) -> None:
    true = _require_transient(0.05, answer, v, rng)
    if not v.get("asks_for_errors"):
        return
    # A few runs often come within 5% by chance, so we also look at the standard error.
    if answer["standard error"] > 0:
        advice = "The standard error is too large for the mean of 1,000 runs."
        require(answer["standard error"] <= 1.5 * true.error, advice)
    elif "transient" not in v:
        # This is 4.2 standard errors of the difference, because our value is simulated too.
        advice = '"mean" is too far from the true value for 1,000 runs. Give its standard error.'
        require(abs(answer["mean"] - true.mean) <= 4.7 * true.error, advice)


def _covers(widest: float, answer: Function, v: Variant, rng: Generator) -> None:
    scales = 2 ** rng.uniform(-1, 1, 200)  # unknown factors, so that no formula gives the answer
    skipped = v.get("skipped", range(0))
    jobs = _sojourns(v, 200, LONG_RUN + len(skipped), v["backlog"], rng)
    runs = scales[:, None] * np.array([x for job, x in enumerate(jobs) if job not in skipped]).T
    truths = scales * v["price"] * _long_run_mean(v, v["setup"])
    low, high = np.array(answer.each((run,) for run in runs)).T
    covered, width = ((low <= truths) & (truths <= high)).sum(), np.median((high - low) / truths)
    require(covered >= 170, f"The interval contained the true mean in {covered} of the 200 runs.")
    require(width / 2 <= widest, f"The median half-width is {width / 2:.0%} of the true mean.")


def _require_savings(keys: list[str], answer: dict[str, Any], v: Variant, rng: Generator) -> None:
    true, slack = _savings(v), 0.0
    if "saved" in v:
        true = {key: float(each.mean()) for key, each in v["saved"].items()}
        slack = 2 * _FITTING_ERROR * true["faster"]
    for key in keys:
        low, high = answer[key]
        is_exact = low == high and abs(true[key]) < 1e-6  # the student has left out the set-up
        require(
            low < high or is_exact,
            f'"{key}" should be a pair (low, high), with low less than high.',
        )
        require((high - low) / 2 <= v["precision"], f'The interval for "{key}" is too wide.')
        contains = abs(true[key] - (low + high) / 2) <= 1.25 * (high - low) + slack
        require(contains, f'The interval for "{key}" misses the true value, even when widened.')


def _require_level(answer: dict[str, Any], v: Variant, rng: Generator) -> None:
    """Check the confidence level, by comparing each half-width with its standard error.

    The two ends alone cannot show the level: a 68% interval looks like a 95% interval from four
    times as many jobs. So a very narrow interval is accepted only with its standard error.
    """
    errors = {key: error for key, error in answer["standard errors"].items() if error > 0}
    advice = dict.fromkeys(errors, 'The interval for "{}" is too narrow for a level of 95%.')
    if "difference" not in errors:
        # Assume the standard error of 3,000,000 jobs, which is more than the question needs.
        saved = v.get("saved") or _simulated_savings(_true_workshop(v, rng), v["faster"], rng)
        differences = saved["difference"]
        errors["difference"] = differences.std() / math.sqrt(3 * len(differences))
        advice["difference"] = 'The interval for "{}" is very narrow. Give its standard error.'
    for key, error in errors.items():
        low, high = answer[key]
        # A 95% interval has 1.96 or more in place of 1.75. The 0.05 allows for rounded ends.
        require((high - low) / 2 + 0.05 >= 1.75 * error, advice[key].format(key))


def _each_saving(answer: dict[str, Any], v: Variant, rng: Generator) -> None:
    _require_savings(["warm", "faster"], answer, v, rng)


def _difference(answer: dict[str, Any], v: Variant, rng: Generator) -> None:
    _require_savings(_SAVINGS, answer, v, rng)
    if v.get("asks_for_errors"):
        _require_level(answer, v, rng)


# Follow-through marks: a later answer is checked again, as if an earlier mistake had been right.


def _with_their_departures(v: Variant, mistakes: Mistakes, rng: Generator) -> Workshop | None:
    """Return the true workshop with the student's `departures`, if that still acts as a queue."""
    if "departures" not in mistakes:
        return None
    true = _true_workshop(v, rng)
    theirs = replace(true, departures=mistakes["departures"])
    arrivals, services = true.draw(500, 10, 0, rng)
    try:
        is_queue = _acts_as_a_queue(theirs, true, arrivals, services)
    except Wrong:  # the function fails, so no later answer can have used it
        return None
    setup = np.median(theirs.sojourns(arrivals, services)[:, 0] - services[:, 0])
    return replace(theirs, setup=float(setup)) if is_queue else None


def _acts_as_a_queue(theirs: Workshop, true: Workshop, arrivals: Floats, services: Floats) -> bool:
    """Tell whether jobs are served and wait for each other. If not, later questions are trivial."""
    given, due = (each.sojourns(arrivals, services) for each in (theirs, true))
    busy, busy_due = (each.sojourns(arrivals / 4, services) for each in (theirs, true))
    are_served = (given >= services - 1e-6).mean() > 0.85
    do_wait = (busy - given).mean() > (busy_due - due).mean() / 2
    return bool(are_served and do_wait and _is_similar(given.mean(), due.mean(), 3))


def _is_similar(value: float, true: float, factor: float) -> bool:
    return true / factor <= value <= true * factor


def _changes_the_mean(workshop: Workshop, v: Variant, rng: Generator) -> bool:
    """Tell whether a wrong `departures` matters in a long run. A mistake with ties does not."""
    jobs = workshop.draw(20, 1000, 20, rng)
    true = replace(workshop, setup=v["setup"], departures=None)
    return not _is_similar(workshop.sojourns(*jobs).mean(), true.sojourns(*jobs).mean(), 1.005)


def _with_mean(
    workshop: Workshop, mean: float, factors: list[float], rng: Generator
) -> Workshop | None:
    """Scale the interarrival times to give this long-run mean, if a factor in the range does so."""
    gaps = workshop.gap * np.array(factors)
    seed = rng.integers(2**62)  # common random numbers make the curve smooth
    means = [_simulated_mean(replace(workshop, gap=x), np.random.default_rng(seed)) for x in gaps]
    if not means[-1] <= mean <= means[0]:
        return None
    return replace(workshop, gap=float(np.interp(1 / mean, 1 / np.array(means), gaps)))


def _their_mean(sojourns: Function, rng: Generator) -> float:
    return float(_simulated(sojourns, 100, 10_000, rng)[:, 200:].mean())


def _is_likely_mean(mean: float, v: Variant) -> bool:
    """Tell whether a small mistake could give this long-run mean. An unstable queue fails this."""
    return 1 / 4 <= mean / _long_run_mean(v, v["setup"]) <= 3


def _fitted(workshop: Workshop, sojourns: Function, v: Variant, rng: Generator) -> Workshop | None:
    """Return a workshop that behaves like the student's `sojourns`, or None if we find none.

    Either the services or the arrivals may be wrong. If both are wrong, the function does not
    describe this workshop at all. It may, for example, be copied from another variant.
    """
    services = _simulated(sojourns, 40_000, 1, rng)[:, 0] - workshop.setup
    if _has_true_services(services, v):
        return _fitted_arrivals(workshop, _their_mean(sojourns, rng), v, rng)
    # Another set-up time together with other services is also a sign of another variant.
    has_our_setup = round(workshop.setup) in (0, v["setup"])
    are_likely = services.min() > -1e-6 and _is_similar(services.mean(), _service(v).mean, 2.5)
    if not (has_our_setup and are_likely):
        return None
    mean, workshop = _their_mean(sojourns, rng), replace(workshop, services=services)
    return _with_mean(workshop, mean, _ALMOST_ONE, rng) if _is_likely_mean(mean, v) else None


def _fitted_arrivals(
    workshop: Workshop, mean: float, v: Variant, rng: Generator
) -> Workshop | None:
    """Find the interarrival times that would give the student's long-run mean sojourn time."""
    if not _is_likely_mean(mean, v):
        return None
    if _is_similar(_simulated_mean(workshop, rng), mean, 1.04):
        return workshop  # the only mistake is in `departures`
    for gaps in (_uniform_gaps, _constant_gaps):
        if found := _with_mean(replace(workshop, gaps=gaps), mean, _ALMOST_ONE, rng):
            return found
    return _with_mean(workshop, mean, [0.85, 0.92, 1, 1.1, 1.25, 1.5], rng)


def _sojourns_from_departures(v: Variant, mistakes: Mistakes, rng: Generator) -> Followed:
    """Return a variant for question 2 that treats the student's `departures` as right."""
    workshop = _with_their_departures(v, mistakes, rng)
    return {**v, "workshop": workshop, "setup": workshop.setup} if workshop else None


def _their_workshop(v: Variant, mistakes: Mistakes, rng: Generator) -> Workshop | None:
    """Return the workshop that the student has simulated, if it is not the true workshop."""
    workshop = _with_their_departures(v, mistakes, rng)
    if workshop and not _changes_the_mean(workshop, v, rng):
        workshop = None
    if "sojourns" in mistakes:
        return _fitted(workshop or _true_workshop(v, rng), mistakes["sojourns"], v, rng)
    return workshop if workshop and _is_likely_mean(_simulated_mean(workshop, rng), v) else None


def _transient_from_simulator(v: Variant, mistakes: Mistakes, rng: Generator) -> Followed:
    """Return a variant for question 5 that treats the student's answers 1 and 2 as right."""
    if not (workshop := _their_workshop(v, mistakes, rng)):
        return None
    # The student's workshop may have a higher load than ours, and then its transient is longer.
    jobs = workshop.simulate(RUNS, max(SHORT_RUN, 8 * v["backlog"]), v["backlog"], rng).T
    return {**v, "transient": _transient_of(jobs, v["backlog"], _simulated_mean(workshop, rng))}


def _savings_from_simulator(v: Variant, mistakes: Mistakes, rng: Generator) -> Followed:
    """Return a variant for question 7 that treats the student's answers 1 and 2 as right."""
    workshop = _their_workshop(v, mistakes, rng)
    return {**v, "saved": _simulated_savings(workshop, v["faster"], rng)} if workshop else None


def _interval_from_transient(v: Variant, mistakes: Mistakes, rng: Generator) -> Followed:
    """Return the variant for question 6, in which the transient ends at the student's "job".

    The start of the transient is kept, so an interval that deletes no jobs still fails.
    """
    if "transient" not in mistakes:
        return None
    theirs, true = mistakes["transient"]["job"], _true_transient(v, RUNS, rng).job
    if not 0.6 * true <= theirs <= 0.95 * true:
        return None
    return {**v, "skipped": range(round(theirs), round(true))}


_OWN = ("queues", "simpy", "ciw")
_TIMES = "np.array([0.0, 9.0, 5000.0]), np.array([{}])"

QUESTIONS = [
    Question(
        "Departures",
        [
            Part(7, "The times are right, for 1 to 500 jobs", _departs),
            Part(
                3,
                "The times are also right if jobs arrive at time 0, at the same time as each "
                "other, or at the time of a departure",
                _departs_with_ties,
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
                5,
                "The first job's sojourn time has the right distribution, in 20,000 runs",
                _first_job,
            ),
            Part(5, "The tenth job's sojourn time has the right distribution", _tenth_job),
            Part(
                5,
                "The mean of 50 runs of 10,000 jobs is within 5% of the exact long-run mean",
                _settles,
            ),
        ],
        name="sojourns",
        like=[0.0],
        example="10, np.random.default_rng(1)",
        without=_OWN,
        follow_through=_sojourns_from_departures,
    ),
    Question(
        "Little's law in a window",
        [
            Part(7, "The time average of the number of jobs is right", partial(_little, 0)),
            Part(5, "(Arrival rate) × (mean sojourn time) is right", partial(_little, 1)),
        ],
        name="little",
        like=(0.0, 0.0),
        example="np.arange(0.0, 90000, 200), np.arange(300.0, 90300, 200)",
        without=_OWN,
    ),
    Question(
        "Why the two sides differ",
        [
            Part(
                4,
                "A figure of the number of jobs in one run, with the window marked, and the two "
                "numbers for that run",
            ),
            Part(
                4,
                "Which areas make up the difference, and how the difference changes if the window "
                "is longer",
            ),
        ],
    ),
    Question(
        "The transient",
        [
            Part(5, '"job" and "mean" are both within 15% of their true values', _rough_transient),
            Part(5, "Both are within 5%, and come from enough runs", _accurate_transient),
        ],
        name="transient",
        like={"job": 0.0, "mean": 0.0, "standard error": 0.0},
        follow_through=_transient_from_simulator,
    ),
    Question(
        "An interval that covers",
        [
            Part(
                9,
                "The interval contains the true mean in at least 170 of the 200 runs, and its "
                "median half-width is at most 30% of the true mean",
                partial(_covers, 0.3),
            ),
            Part(
                7,
                "The interval contains the true mean in at least 170 runs, and its median "
                "half-width is at most 15% of the true mean",
                partial(_covers, 0.15),
            ),
        ],
        name="interval",
        like=(0.0, 0.0),
        example="np.random.default_rng(1).exponential(300, 20_000)",
        without=("estimation",),
        follow_through=_interval_from_transient,
    ),
    Question(
        "Two designs",
        [
            Part(
                8,
                "The interval for each saving has a half-width of at most <<precision>>, and "
                "contains the true value. We first make it 2.5 times as wide, to allow for "
                "sampling error",
                _each_saving,
            ),
            Part(
                6,
                "The interval for the difference also meets these conditions, and all three "
                "intervals have a confidence level of 95%",
                _difference,
            ),
        ],
        name="savings",
        like={
            **dict.fromkeys(_SAVINGS, (0.0, 0.0)),
            "standard errors": dict.fromkeys(_SAVINGS, 0.0),
        },
        follow_through=_savings_from_simulator,
    ),
    Question(
        "Your report",
        [
            Part(4, "A figure of the transient, and a reason for the number of jobs you deleted"),
            Part(
                4,
                "The measured coverage of your interval, and the coverage of an interval that "
                "treats the jobs as independent",
            ),
            Part(4, "How you paired the runs of the designs, and how much variance this saved"),
            Part(3, "A recommendation that the intervals support, in words that a manager knows"),
        ],
    ),
]
