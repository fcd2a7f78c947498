"""Model answers to the written questions of `queues`, with the numbers of one variant."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import cast

import numpy as np
from numpy.random import Generator
from scipy import stats

from coursekit.marking._assignments import queues
from coursekit.marking._assignments.queues import Floats, Variant

BATCHES, BATCH = 20, 850  # the batches fit into 20,000 jobs, after any variant's transient


def answers(variant: Mapping[str, object]) -> dict[int, str]:
    """Return the model answer to each written question, as Markdown."""
    v = cast(Variant, variant)
    return {4: _unwrapped(_littles_law(v)), 8: _unwrapped(_report(v, np.random.default_rng(1)))}


def _unwrapped(text: str) -> str:
    """Join the lines of each paragraph, so that a number at the start of a line starts no list."""
    return re.sub(r"(?<=\S)\n(?!\n|\||- )", " ", text)


def _service_moment(v: Variant, power: int) -> float:
    low, high, repairs = v["low"], v["high"], v["percent"] / 100
    uniform = (high ** (power + 1) - low ** (power + 1)) / (power + 1) / (high - low)
    return (1 - repairs) * uniform + repairs * math.factorial(power) * v["repair"] ** power


def _sojourn_variance(v: Variant) -> float:
    """Return the exact variance of a sojourn time in steady state.

    A sojourn time is the sum of three independent times: the service time, the wait in the same
    queue without set-ups, and a delay that is either a whole set-up or a uniform fraction of one.
    """
    rate, setup = 1 / v["gap"], v["setup"]
    first, second, third = (_service_moment(v, power) for power in (1, 2, 3))
    idle = 1 - rate * first
    of_wait = (rate * second / (2 * idle)) ** 2 + rate * third / (3 * idle)  # Takács's formula
    whole = 1 / (1 + rate * setup)
    of_delay = setup**2 * (whole + (1 - whole) / 3 - (whole + (1 - whole) / 2) ** 2)
    return second - first**2 + of_wait + of_delay


def _littles_law(v: Variant) -> str:
    opens, closes, length = v["opens"], v["closes"], v["closes"] - v["opens"]
    mean = queues._long_run_mean(v, v["setup"])
    area = (_sojourn_variance(v) + mean**2) / (2 * v["gap"])
    return rf"""**Figure.** The number of jobs is a step function. It rises by 1 at each arrival,
and falls by 1 at each departure. The window from {opens:,} s to {closes:,} s is marked, and both
numbers are given for the same run. Their long-run value is
$\lambda W = {mean:.1f} / {v["gap"]} = {mean / v["gap"]:.2f}$ jobs. One run can be far from this
value, because only about {length / v["gap"]:.0f} jobs arrive in the window.

**The areas.** The window has length $T$ = {length:,} s. The first number is (area under the curve
inside the window) / $T$. The second is (total sojourn time of the jobs that arrive in the
window) / $T$. Only two areas are counted by one number and not by the other:

- $A$ is the time spent inside the window by jobs that arrived before {opens:,} s.
- $B$ is the time spent after {closes:,} s by jobs that arrived inside the window.

So (first number) − (second number) = $(A - B) / T$ exactly. The difference can have either sign.
It is 0 if the workshop is empty at both ends of the window.

**A longer window.** In steady state, $A$ and $B$ each have a mean of {area:,.0f} job-seconds, which
is {area / length:.2f} jobs after division by $T$. These areas do not grow with $T$, so the
difference shrinks in proportion to $1/T$."""


def _transient(v: Variant, rng: Generator) -> str:
    backlog, mean = v["backlog"], queues._long_run_mean(v, v["setup"])
    jobs = list(queues._sojourns(v, queues.RUNS, 2500, backlog, rng))
    found, means = queues._transient_of(jobs, backlog, mean), np.mean(jobs, axis=1)
    settled = backlog + int((means[backlog:] < 1.1 * mean).argmax()) + 1
    peak = v["setup"] + backlog * _service_moment(v, 1)
    return f"""**Transient.** The expected sojourn time rises to {peak:,.0f} s at job {backlog}, and
then falls to its exact long-run value of {mean:.1f} s. It is below twice that value from about job
{found.job:.0f}. Without deletion, jobs 1 to 2,000 have a mean of about {found.mean:,.0f} s. Delete
at least {math.ceil(settled / 100) * 100:,} jobs, because the curve is almost flat after that."""


def _coverage(today: Floats, v: Variant, rng: Generator) -> str:
    """Compare the two intervals. Each row of `today` serves as one batch of a long run."""
    means = today.mean(axis=1)
    batches = rng.choice(means - means.mean(), (4000, BATCHES))
    half_widths = stats.t.ppf(0.975, BATCHES - 1) * stats.sem(batches, axis=1)
    batched = (abs(batches.mean(axis=1)) <= half_widths).mean()
    inflation = BATCH * means.var() / _sojourn_variance(v)
    plain = 2 * stats.norm.cdf(1.96 / math.sqrt(inflation)) - 1
    return f"""**Coverage.** After deletion, a 95% interval from {BATCHES} batch means contains the
true mean in about {batched:.0%} of runs. An interval that treats the jobs as independent contains
it in only about {plain:.0%}, because successive sojourn times are strongly correlated."""


def _pairing(today: Floats, warm: Floats, faster: Floats) -> str:
    def factor(first: Floats, second: Floats) -> float:
        x, y = first.mean(axis=1), second.mean(axis=1)
        return float((x.var() + y.var()) / (x - y).var())

    return f"""**Pairing.** All designs get the same arrivals and service times (common random
numbers). Compared with independent runs, this divides the variance by about
{_rounded(factor(today, warm))} for the saving of warm, {_rounded(factor(today, faster))} for the
saving of faster, and {_rounded(factor(warm, faster))} for the difference."""


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,g}"


def _recommendation(v: Variant) -> str:
    saved = queues._savings(v)
    better, margin = "warm" if saved["difference"] > 0 else "faster", abs(saved["difference"])
    return f"""| Exact saving of warm | Exact saving of faster | Difference |
|--:|--:|--:|
| {saved["warm"]:.1f} s | {saved["faster"]:.1f} s | {saved["difference"]:.1f} s |

**Recommendation.** Buy the **{better}** design. On average, a job then leaves {saved[better]:.0f} s
sooner than today, and {margin:.0f} s sooner than with the other design. That advantage is worth
{margin * v["price"]:,.0f} cents per job. The interval for the difference should exclude 0."""


def _report(v: Variant, rng: Generator) -> str:
    workshop = queues._true_workshop(v, rng)
    arrivals, services = workshop.draw(800, 100 + BATCH, 0, rng)
    today = workshop.sojourns(arrivals, services)[:, 100:]
    warm = replace(workshop, setup=0).sojourns(arrivals, services)[:, 100:]
    faster = workshop.sojourns(arrivals, services * (1 - v["faster"] / 100))[:, 100:]
    paragraphs = [_transient(v, rng), _coverage(today, v, rng), _pairing(today, warm, faster)]
    return "\n\n".join([*paragraphs, _recommendation(v)])
