"""Model answers to the written questions of `project`, with the numbers of one variant."""

import itertools
import math
import re
from collections.abc import Mapping
from typing import cast

import numpy as np
from numpy.random import Generator
from scipy import optimize, stats

from coursekit import data, queues
from coursekit.marking._assignments import project
from coursekit.marking._assignments.project import DAY, HOUR, Floats, Variant


def answers(variant: Mapping[str, object]) -> dict[int, str]:
    """Return the model answer to each written question, as Markdown."""
    v, rng = cast(Variant, variant), np.random.default_rng(1)
    return {5: _unwrapped(_trust(v, rng)), 7: _unwrapped(_recommendation(v, rng))}


def _unwrapped(text: str) -> str:
    """Join the lines of each paragraph, so that a number at the start of a line starts no list."""
    return re.sub(r"(?<=\S)\n(?!\n|\||- )", " ", text)


def _mean_waits(v: Variant, growth: int, desks: int, logs: int, rng: Generator) -> Floats:
    """Simulate the hidden model. Return the mean wait in each interval as long as the log."""
    model, count = v["model"], logs * v["tickets"]
    services = project._services(model, count, rng)
    arrivals = project._arrivals(model["gap"] / (1 + growth / 100), count, rng)
    trace = queues.replay(arrivals, services * model["mean"] / services.mean(), desks)
    return trace.waits.reshape(logs, -1).mean(axis=1)


def _cleaning(v: Variant, arrivals: Floats, starts: Floats, ends: Floats) -> str:
    repeated = project._rows_in(v) - v["tickets"]
    missing, zeros = np.isnan(ends).sum(), (starts == 0).sum()
    swapped = v["tickets"] - v["sound"] - missing - zeros
    return f"""| Bad rows | Count | What to do |
|:--|--:|:--|
| Repeated | {repeated} | Keep one copy. |
| End is empty or NA | {missing} | Use only the arrival. |
| Start is 00:00:00 | {zeros} | Use only the arrival. |
| Start and end are swapped | {swapped} | Use only the arrival, or swap them back. |

All {v["tickets"]:,} customers did arrive, so they all count for the rate. The {v["sound"]:,} sound
tickets give the services and waits. Of these, {(ends < arrivals).sum()} continue past midnight, and
must be kept."""


def _assumptions(v: Variant, gaps: Floats, services: Floats) -> str:
    tests = [data.steadiness(gaps), data.independence(gaps), data.independence(services)]
    steady, of_gaps, of_services = (test.pvalue for test in tests)
    is_small = min(steady, of_gaps, of_services) < 0.05
    remark = "The small p-value is due to chance." if is_small else "No test rejects the model."
    return f"""**Assumptions.** The true arrivals are Poisson, at a constant rate of
{HOUR / v["model"]["gap"]:.2f} per hour, and the services are independent. `data.steadiness` gives
p = {steady:.2g} for the interarrival times. `data.independence` gives p = {of_gaps:.2g} for them,
and p = {of_services:.2g} for the services. {remark}"""


def _fit(v: Variant, services: Floats) -> str:
    model = v["model"]
    fits = {name: data.fit_family(services, name) for name in project.FAMILIES}
    likelihoods = {name: np.log(fit.pdf(services)).sum() for name, fit in fits.items()}
    lead = 2 * (likelihoods.pop(model["family"]) - max(likelihoods.values()))
    return f"""**Fit.** The services are {model["family"]}, with mean {model["mean"]:.0f} s and
standard deviation {model["sd"]:.0f} s. The AIC of the next best family is {lead:.0f} higher. The
Q–Q plot should be close to a straight line. The test must refit each bootstrap sample, as
`data.fit` does, because the usual tables give p-values that are too high."""


def _sampling_error(v: Variant, rng: Generator) -> str:
    means = _mean_waits(v, 0, v["model"]["desks"], 200, rng)
    low, high = np.quantile(means, [0.025, 0.975])
    verdict = (
        "So sampling error can explain the difference."
        if low <= v["measured"] <= high
        else "This log is outside that range, but only by chance, because the model made it."
    )
    return f"""**The two waits.** The measured wait is {v["measured"]:.0f} s, and the model's wait
is about {means.mean():.0f} s. In 95% of simulated logs of this length, the mean wait is between
about {low:.0f} s and {high:.0f} s. {verdict}"""


def _trust(v: Variant, rng: Generator) -> str:
    oldest_first = list(dict.fromkeys(v["log"].splitlines()[3:]))[::-1]
    arrivals, starts, ends = project._clock_times(oldest_first)
    gaps, services = np.diff(arrivals) % DAY, (ends - starts) % DAY
    services = services[(starts > 0) & (services < DAY / 2)]
    paragraphs = [_cleaning(v, arrivals, starts, ends), _assumptions(v, gaps, services)]
    return "\n\n".join([*paragraphs, _fit(v, services), _sampling_error(v, rng)])


def _mmc_wait(v: Variant, desks: int, factor: float = 1) -> float:
    """Return next year's mean wait in the M/M/c queue, with the rate multiplied by `factor`."""
    rate = factor * (1 + v["growth"] / 100) / v["model"]["gap"]
    return queues.theory.mmc(rate, 1 / v["model"]["mean"], desks).mean_wait


def _break_even(v: Variant, desks: int, wait: float) -> float:
    """Return the factor on next year's rate at which these desks just meet the target.

    Over a small range of rates, the true wait is almost proportional to the M/M/c wait.
    """
    ratio, unstable = wait / _mmc_wait(v, desks), 1 / project._load(v["model"], v["growth"], desks)
    return optimize.brentq(
        lambda factor: ratio * _mmc_wait(v, desks, factor) - v["target"], 0.5, 0.99 * unstable
    )


def _sensitivity(v: Variant, waits: dict[int, float]) -> str:
    needed = v["needed"]
    low, high = (_break_even(v, desks, waits[desks]) for desks in (needed - 1, needed))
    least, most = ((100 + v["growth"]) * factor - 100 for factor in (low, high))
    return f"""**Sensitivity.** The answer stays at {needed} desks if next year's rate is between
about {1 - low:.0%} lower and {high - 1:.0%} higher than predicted. This is a growth between about
{least:.0f}% and {most:.0f}%, where {v["growth"]}% is expected. For comparison, the fitted rate has
a standard error of {1 / math.sqrt(v["tickets"]):.1%}."""


def _colleague(v: Variant) -> str:
    needed, model = v["needed"], v["model"]
    desks = next(c for c in itertools.count(needed - 1) if _mmc_wait(v, c) <= v["target"])
    choice = f"also chooses {desks}" if desks == needed else f"chooses {desks}"
    return f"""**M/M/c.** The colleague gets {_mmc_wait(v, needed):.0f} s with {needed} desks, and
{_mmc_wait(v, needed - 1):.0f} s with {needed - 1}, and so {choice} desks. These waits are too long.
Exponential services have a standard deviation equal to their mean, but here it is only
{model["sd"] / model["mean"]:.2f} times the mean.

**Limits.** The model assumes a constant rate, unchanged services, and that no customer abandons the
queue. The promise is about the mean, so many customers will wait longer."""


def _recommendation(v: Variant, rng: Generator) -> str:
    needed, rows, waits = v["needed"], [], {}
    for desks, logs in [(needed - 1, 200), (needed, 150), (needed + 1, 50)]:
        means = _mean_waits(v, v["growth"], desks, logs, rng)
        waits[desks], half = means.mean(), stats.t.ppf(0.975, logs - 1) * stats.sem(means)
        load = project._load(v["model"], v["growth"], desks)
        rows.append(f"| {desks} | {load:.2f} | {waits[desks]:.1f} ± {half:.1f} s |")
    table = "\n".join(["| Desks | Load | Mean wait, with 95% interval |", "|--:|--:|--:|", *rows])
    advice = f"""**Recommendation.** Open **{needed} desks** next year, in place of today's
{v["model"]["desks"]}. This is the smallest number that keeps the mean wait within the promised
{v["target"]} s. The intervals below show only the error of the simulation."""
    figure = f"""**Figure.** It shows these waits against the number of desks, with a horizontal
line at {v["target"]} s. The curve falls steeply, and crosses the line between {needed - 1} and
{needed} desks."""
    return "\n\n".join([advice, table, figure, _sensitivity(v, waits), _colleague(v)])
