"""The captions of chapters 22 and 23, against exact distributions and plain simulations."""

import itertools
import math

import numpy as np
import pytest
from scipy import signal, stats

from coursekit import queues
from coursekit.explore._chapters import ch22_a_call_centre as ch22
from coursekit.explore._chapters import ch23_models_as_processes as ch23
from coursekit.queues._engine.sources import Streams
from coursekit.variates import Exponential
from tests.support.captions import caption, each_setting
from tests.support.plain_models import assert_shows


def mean_line(agents, abandonment_rate):
    """Return the mean number of waiting callers, from the balance equations."""
    n = np.arange(1, 3000)
    waiting = np.maximum(0, n - agents)
    weights = np.cumprod(48 / (np.minimum(n, agents) + abandonment_rate * waiting))
    return weights @ waiting / (1 + weights.sum())


@each_setting("patience", {"mean_patience": 0.05}, {"mean_patience": 30, "agents": 60})
def test_patience(settings):
    patience, agents, _ = settings.values()
    wait, text = mean_line(agents, 1 / patience) / 48, caption("patience", **settings)
    assert_shows(text, "# of callers abandon", wait / patience)
    assert_shows(text, "the mean wait is # s", 60 * wait)
    if agents > 48:
        assert_shows(text, "the wait would be # s", 60 * mean_line(agents, 0) / 48)
    else:
        assert "grow for ever" in text


@each_setting("rota", {"from_10": 65, "from_18": 25})
def test_rota(settings):
    *counts, seed = settings.values()
    by_hour, horizon = [12] * 8 + np.repeat(counts, 2).tolist() + [12] * 4, 15 * 1440
    raw = queues.simulate(ch22._CALLS_BY_HOUR, Exponential(1 / 30), horizon=horizon, rng=seed)
    patience = -10 * np.log(1 - Streams(seed, 1).of(0, "patience", 0).random(raw.arrived))
    ends, last_start, abandoned, finished, prompt = [], 0.0, 0, 0, 0
    for arrival, call, limit in np.transpose([raw.arrivals, raw.services, patience]).tolist():
        start = max(arrival, last_start)
        busy = ends = [end for end in ends if end > start]
        while len(busy) >= by_hour[int(start // 60) % 24]:
            start = min([*busy, 60 * (start // 60 + 1)])
            busy = [end for end in busy if end > start]
        if start > arrival + limit:
            abandoned += arrival + limit <= horizon
            continue
        last_start = start
        ends.append(start + call)
        finished += start + call <= horizon
        prompt += start + call <= horizon and start - arrival <= 1
    text = caption("rota", **settings)
    assert_shows(text, "# agent-hours a day. Over # days", sum(by_hour), 15)
    assert_shows(text, "# of callers abandon", abandoned / raw.arrived)
    assert_shows(text, "# are answered", prompt / (finished + abandoned))


@each_setting("priorities", {"rule": "interrupt it"})
def test_priorities(settings):
    share, load, rule, _ = settings.values()
    urgent, overall = share * load, load / (1 - load)
    gold = (urgent if rule == "interrupt it" else load) / (1 - urgent)
    plain = (overall - share * gold) / (1 - share)  # the order does not change the overall mean
    text = caption("priorities", **settings)
    assert_shows(text, "# for gold customers and # for plain", gold, plain)
    assert_shows(text, "mean is #. With no priorities it is #", overall, overall)


@each_setting("production_line", {"buffer": 1}, {"buffer": 9}, {"times": "within 20%"})
def test_production_line(settings):
    buffer, times, seed = settings.values()
    streams = Streams(seed, stations=3)
    work = np.array(
        [ch23._TIMES[times].sample(4000, streams.of(i, "service", 0)) for i in range(3)]
    )
    left, blocked = {}, 0.0  # from a machine and a job to the time at which the job left it
    for job, machine in itertools.product(range(4000), range(3)):
        start = max(left.get((machine, job - 1), 0), left.get((machine - 1, job), 0))
        done = start + work[machine, job]
        left[machine, job] = max(done, left.get((machine + 1, job - buffer - 1), 0))
        if machine == 0:
            blocked += left[machine, job] - done
    end, text = left[2, 3999], caption("production_line", **settings)
    assert_shows(text, "Over # jobs, the line makes # jobs a minute", 4000, 4000 / end)
    assert_shows(text, "blocked for # of the time", blocked / end)
    assert_shows(text, "starved for #", 1 - work[2].sum() / end)


def product_form_throughput(demands, users):
    """Return G(n - 1) / G(n), where G is the normalising constant of the closed network."""
    constants = [3**n / math.factorial(n) for n in range(users + 1)]
    for demand in demands:
        constants = signal.lfilter([1], [1, -demand], constants)  # G(n) += demand × G(n - 1)
    return constants[-2] / constants[-1]


@each_setting(
    "users", {"users": 40}, {"users": 80, "disk": 0.05}, {"processor": 0.04, "disk": 0.04}
)
def test_users(settings):
    users, processor, disk, _ = settings.values()
    demands = {"processor": processor, "disk": disk, "network": 0.04}
    throughput, text = (
        product_form_throughput(demands.values(), users),
        caption("users", **settings),
    )
    assert_shows(text, "In theory, # user", users)
    assert_shows(text, "# answers a second", throughput)
    assert_shows(text, "the mean response time is # s", users / throughput - 3)
    most = max(demands.values())
    assert [name in text for name in demands] == [need == most for need in demands.values()]
    if throughput * most > 0.995:
        assert "more than 99% busy" in text
    else:
        assert_shows(text, "# busy", throughput * most)


@pytest.mark.sweep
def test_the_simulated_users_are_not_biased_by_the_empty_start():
    demands = {"processor": 0.05, "disk": 0.08, "network": 0.04}
    runs = np.array([ch23._simulated(demands, 100, seed) for seed in range(100)])
    throughput = product_form_throughput(demands.values(), 100)
    assert (abs(runs.mean(axis=0) - [throughput, 100 / throughput - 3]) < 4 * stats.sem(runs)).all()
