"""In `queues` and `project`, one mistake costs one question, and too little work costs points.

Each case changes the reference solution. The cases are model-labelled.
"""

import functools
import math

import numpy as np
import pytest

from coursekit.marking._assignments import project, queues
from tests.support.classes import Trial
from tools.solve import solution

trial_of = functools.cache(lambda name: Trial(name, 0))
sweep = pytest.mark.sweep

# The reference solution's long simulations, and how to shorten each if its answer is not marked.
LONG = {
    "transient": [("1_000_000", "10"), ("range(1000)", "range(2)")],
    "savings": [("range(80)", "range(2)")],
}


def points(name, changes, only, then="", trial=None):
    """Mark the changed reference solution. The code in `then` runs after it."""
    trial = trial or trial_of(name)
    source = solution(name, trial.variant)
    for old, new in changes:
        assert old in source
        source = source.replace(old, new, 1)
    for question in LONG.keys() - set(only):
        for long, short in LONG[question]:
            source = source.replace(long, short)
    found = trial.points(trial.run(source, then), only)
    assert not [each for outcomes in trial.outcomes for each in outcomes if each.doubt]
    return found


def check(name, changes, expected, then="", trial=None):
    found = points(name, changes, list(expected), then, trial)
    assert found == expected, (trial or trial_of(name)).outcomes


# Queues

OVERLAP = ("(arrival + setup if arrival > free else free)", "max(arrival + setup, free)")
NO_SETUP = ("setup=SETUP", "setup=0")
ALWAYS_SETUP = ("else free)", "else free + setup)")
SHORT_GAPS = ("exponential(GAP, count)", "exponential(GAP * 0.94, count)")
POISSON_GAPS = ("rng.exponential(GAP, count)", "rng.poisson(GAP, count).astype(float)")
UNIFORM_GAPS = ("rng.exponential(GAP, count)", "rng.uniform(0, 2 * GAP, count)")
MORE_REPAIRS = ("PERCENT / 100", "(PERCENT + 5) / 100")
RATE_FOR_MEAN = ("exponential(REPAIR, count)", "exponential(1 / REPAIR, count)")
NO_BACKLOG_IN_JOB = ('"job": BACKLOG + ', '"job": ')
WRONG_SIGN = ("student_interval(warm - faster)", "student_interval(faster - warm)")
LEVEL_68 = ("t.ppf(0.975", "t.ppf(0.84")
RUNS_30 = ("range(1000)", "range(30)")
LATER = {"transient": [5, 5], "savings": [8, 6]}
NOTHING_LATER = {"transient": [0, 0], "savings": [0, 0]}


@sweep
@pytest.mark.parametrize("mistake", [OVERLAP, NO_SETUP])
def test_a_wrong_departures_costs_only_its_own_question(mistake):
    check("queues", [mistake], {"departures": [0, 0], "sojourns": [5, 5, 5], **LATER})
    assert all(any(each.followed for each in found) for found in trial_of("queues").outcomes[1::2])


@sweep
def test_an_unstable_queue_is_followed_only_where_no_long_run_mean_is_needed():
    check("queues", [ALWAYS_SETUP], {"departures": [0, 0], "sojourns": [5, 5, 5], **NOTHING_LATER})


@sweep
@pytest.mark.parametrize(
    ("mistake", "earned"),
    [
        (SHORT_GAPS, [5, 0, 0]),
        (POISSON_GAPS, [5, 0, 0]),
        (UNIFORM_GAPS, [5, 0, 0]),
        (MORE_REPAIRS, [0, 0, 0]),
        (RATE_FOR_MEAN, [0, 0, 0]),
    ],
)
def test_a_wrong_simulator_costs_only_its_own_question(mistake, earned):
    check("queues", [mistake], {"sojourns": earned, **LATER})


@sweep
def test_a_second_mistake_in_queues_still_costs_points():
    check("queues", [OVERLAP, POISSON_GAPS], {"departures": [0, 0], "sojourns": [5, 0, 0]})
    check(
        "queues",
        [MORE_REPAIRS, NO_BACKLOG_IN_JOB, WRONG_SIGN],
        {"sojourns": [0, 0, 0], "transient": [0, 0], "savings": [8, 0]},
    )
    check(
        "queues",
        [MORE_REPAIRS, RUNS_30, LEVEL_68],
        {"sojourns": [0, 0, 0], "transient": [5, 0], "savings": [8, 0]},
    )


@sweep
def test_a_warm_up_that_ends_at_the_wrong_job_is_followed_but_no_warm_up_is_not():
    deletion = ("run[2000:]", 'run[transient["job"] // 20 * 20 :]')
    trial = Trial("queues", 0)
    trial.variant["backlog"] = 400  # the longest transient, where the deletion matters most
    for change, earned in [(("run[2000:]", "run"), [0, 0]), (deletion, [9, 7])]:
        expected = {"transient": [0, 0], "interval": earned}
        check("queues", [NO_BACKLOG_IN_JOB, change], expected, trial=trial)
    assert trial.outcomes[1][1].followed


@pytest.mark.parametrize(
    "result",
    [
        "arrivals + services + SETUP",
        pytest.param("arrivals + 300", marks=sweep),
        pytest.param("0 * arrivals + 1e300", marks=sweep),
    ],
)
def test_departures_without_a_queue_do_not_make_the_simulator_trivial(result):
    then = f"def departures(arrivals, services): return {result}"
    found = points("queues", [], ["departures", "sojourns"], then)
    assert found["sojourns"][1:] == [0, 0]
    assert not any(each.followed for each in trial_of("queues").outcomes[1])


@sweep
@pytest.mark.parametrize(
    "result", ["[300.0] * count", "[0.0] * count", "[-1e300] * count", "[...] * count", "1 / 0"]
)
def test_a_degenerate_simulator_earns_nothing_later(result):
    then = f"""
def sojourns(count, rng): return {result}
transient = {{"job": BACKLOG + 1, "mean": 300}}
savings = dict.fromkeys(["warm", "faster", "difference"], (-0.1, 0.1))
"""
    changes = [change for changes in LONG.values() for change in changes]
    check("queues", changes, {"sojourns": [0, 0, 0], **NOTHING_LATER}, then)


@sweep
def test_a_workshop_on_a_slightly_different_scale_is_not_followed():
    names = "GAP, LOW, HIGH, REPAIR, SETUP"
    copied = ("\n\n\ndef departures", f"\n{names} = 1.2 * np.array([{names}])\ndef departures")
    expected = {"departures": [0, 0], "sojourns": [0, 0, 0], **NOTHING_LATER}
    check("queues", [copied], expected)


# Too low a confidence level, and too few runs

NO_ERRORS = 'transient.pop("standard error"), savings.pop("standard errors")'


def old_trial():
    trial = Trial("queues", 0)
    del trial.variant["asks_for_errors"]
    return trial


@sweep
@pytest.mark.parametrize("then", ["", NO_ERRORS])
def test_a_68_percent_interval_loses_points(then):
    check("queues", [LEVEL_68], {"interval": [0, 0], "savings": [8, 0]}, then)


@sweep
def test_30_runs_lose_points():
    check("queues", [RUNS_30], {"transient": [5, 0]})


def test_without_a_standard_error_the_mean_must_be_as_accurate_as_1000_runs_give():
    trial = trial_of("queues")
    true = queues._true_transient(trial.variant, 4000, np.random.default_rng(1))
    answer = f"transient = {{'job': {true.job}, 'mean': {1.04 * true.mean}}}"
    assert trial.points(trial.run(answer), "transient") == {"transient": [5, 0]}
    old = old_trial()
    assert old.points(old.run(answer), "transient") == {"transient": [5, 5]}


@sweep
@pytest.mark.parametrize("is_old", [True, False])
def test_right_answers_without_standard_errors_keep_their_points(is_old):
    check("queues", [], LATER, NO_ERRORS, old_trial() if is_old else None)


@pytest.mark.parametrize(("multiple", "earned"), [(1, 0), (1.645, 0), (1.96, 6), (2.26, 6)])
def test_the_half_width_is_compared_with_the_standard_error(multiple, earned):
    trial = trial_of("queues")
    true, error = queues._savings(trial.variant), trial.variant["precision"] / 3
    answer = {key: (x - multiple * error, x + multiple * error) for key, x in true.items()}
    answer["standard errors"] = dict.fromkeys(true, error)
    assert trial.points(trial.run(f"savings = {answer}"), "savings") == {"savings": [8, earned]}


def test_a_short_simulation_of_the_help_desk_loses_points():
    check("project", [], {"today": [6, 0]}, 'today["customers"] = 20_000')
    check("project", [], {"today": [6, 8]}, 'del today["customers"]')


# The project

DUPLICATES = ("dict.fromkeys(LOG.splitlines())", "LOG.splitlines()")
SOUND_RATE = ("(len(arrivals) - 1)", "len(log.arrivals)")
SOUND_TICKETS = ('"tickets": len(arrivals)', '"tickets": len(log.arrivals)')
LONG_SERVICES = ("fit_family(log.services", "fit_family(1.08 * log.services")
EXPONENTIAL = ("gaps, fits[family]", "gaps, variates.Exponential(1 / service['mean'])")
EXTRA_DESK = [("log.servers,", "log.servers + 1,"), ("log.servers)", "log.servers + 1)")]
DROPS_MIDNIGHT = (
    "\nrows = {",
    """
import types
clock = lambda x: np.dot([3600, 60, 1], list(map(int, x.split(":")))) if ":" in x else np.nan
lines = once.decode().splitlines()[3:]
a, b, c = np.array([[clock(x) for x in line.split(";")[2:]] for line in lines]).T
ok = (a <= b) & (b <= c)
log = types.SimpleNamespace(
    arrivals=a[ok], waits=(b - a)[ok], services=(c - b)[ok], servers=log.servers
)
rows = {""",
)


@pytest.mark.parametrize(
    ("changes", "lost"),
    [
        ([DUPLICATES], {"rows": [0, 0]}),
        ([SOUND_RATE], {"arrival_rate": [0]}),
        pytest.param([SOUND_RATE, SOUND_TICKETS], {"rows": [0, 6]}, marks=sweep),
        pytest.param([DROPS_MIDNIGHT], {"rows": [4, 0]}, marks=sweep),
        pytest.param([LONG_SERVICES], {"service": [0, 0, 0]}, marks=sweep),
        pytest.param(EXTRA_DESK, {"today": [0, 8]}, marks=sweep),
        pytest.param([(".variance ** 0.5", ".variance")], {"service": [5, 0, 6]}, marks=sweep),
    ],
)
def test_one_mistake_in_the_project_costs_one_question(changes, lost):
    check("project", changes, trial_of("project").full | lost)


@sweep
def test_a_second_mistake_in_the_project_still_costs_points():
    expected = {"service": [0, 0, 0], "today": [6, 0], "plan": [0, 0]}
    check("project", [LONG_SERVICES, EXPONENTIAL], expected)
    check("project", [DUPLICATES, SOUND_RATE], {"rows": [0, 0], "arrival_rate": [0]})


@sweep
def test_services_follow_from_bad_rows_that_were_kept():
    trial = trial_of("project")
    lines = set(trial.variant["log"].splitlines()[3:])
    rows = [line.split(";")[3:] for line in lines if line[-1].isdigit()]
    times = np.array([[x.split(":") for x in row] for row in rows], int) @ [3600, 60, 1]
    services, family = np.diff(times) % 86400, trial.variant["model"]["family"]
    service = (
        f"service = {{'family': {family!r}, 'mean': {services.mean()}, 'sd': {services.std()}}}"
    )
    for sound, earned in [(len(rows), [5, 4, 6]), (len(rows) + 1, [0, 0, 0])]:
        ask = trial.run(f"rows = {{'tickets': {len(lines)}, 'sound': {sound}}}", service)
        assert trial.points(ask, ["rows", "service"]) == {"rows": [4, 0], "service": earned}


@pytest.mark.parametrize("value", ["0", "1e-9", "-1", "1e300", "..."])
def test_a_degenerate_model_earns_nothing_later(value):
    trial = trial_of("project")
    desks, measured = trial.variant["model"]["desks"], trial.variant["measured"]
    ask = trial.run(f"""
rows = {{"tickets": {trial.variant["tickets"]}, "sound": {value}}}
arrival_rate = {value}
service = {{"family": "exponential", "mean": {value}, "sd": {value}}}
today = {{"desks": {desks}, "measured": {measured}, "model": 0}}
plan = {{"desks": 1, "wait": 0, "wait with one fewer": 1e9}}
""")
    found = trial.points(ask)
    assert (found["today"], found["plan"]) == ([6, 0], [0, 0])
    assert not [each for outcomes in trial.outcomes for each in outcomes if each.doubt]


def test_an_unstable_model_does_not_make_every_long_wait_right():
    trial = trial_of("project")
    model = trial.variant["model"]
    today = {"desks": model["desks"], "measured": trial.variant["measured"], "model": 1e6}
    ask = trial.run(f"arrival_rate = {1.49 * 3600 / model['gap']}", f"today = {today}")
    assert trial.points(ask, ["arrival_rate", "today"]) == {"arrival_rate": [0], "today": [6, 0]}


@sweep
@pytest.mark.parametrize("family", project.FAMILIES)
@pytest.mark.parametrize("factor", [0.67, 1.49])
@pytest.mark.parametrize("spread", [0.67, 1.49])
def test_the_most_extreme_models_that_are_followed_break_nothing(family, factor, spread):
    v = trial_of("project").variant
    model = v["model"]
    service = {"family": family.lower(), "mean": factor * model["mean"], "sd": spread * model["sd"]}
    mistakes = {"arrival_rate": factor * 3600 / model["gap"], "service": service}
    theirs = project._plan_from_model(v, mistakes, np.random.default_rng(1))
    offered = factor**2 * (1 + v["growth"] / 100) * model["mean"] / model["gap"]
    assert math.ceil(offered) <= theirs["needed"] <= offered + 5
