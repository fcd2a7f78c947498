"""Typical mistakes lose the parts that they should, and other right answers lose none.

Each case changes the reference solution. The cases are model-labelled.
"""

import functools

import pytest

from tests.support.classes import Trial
from tools.solve import solution

pytestmark = pytest.mark.sweep

# The question, the text to change and its replacement, and which parts are still earned.
CASES = {
    "generators": [
        ("congruential", "(A * x + C) % 2**48", "int((A * float(x) + C) % 2**48)", "10"),
        ("congruential", "(A * x + C) % 2**48", "A * x % 2**48", "00"),
        ("congruential", "    return outputs", "    return [seed, *outputs[:-1]]", "00"),
        ("congruential", "    return outputs", "    return np.array(outputs, np.uint64)", "11"),
        ("congruential", "    return outputs", "    return iter(outputs)", "11"),
        ("middle_square", 'f"{x * x:012d}"', "str(x * x).ljust(12, '0')", "10"),
        ("middle_square", "+ W) % 10**6", "+ W)", "00"),
        ("monobit", "LOW - 1, -1", "LOW, -1", "00"),
        ("monobit", "return math.erfc(", "return (lambda z: float(f'{math.erfc(z):.4g}'))(", "11"),
        ("monobit", "math.erfc(", "1 - math.erf(", "10"),
        ("monobit", "return math.erfc(", "return 0.5 * math.erfc(", "00"),
        ("runs", "np.arange(HIGH, LOW - 1, -1)", "np.arange(LOW, HIGH + 1)", "000"),
        ("runs", "1 + (bits[1:]", "0 + (bits[1:]", "000"),
        ("runs", ">= 2 / math.sqrt(n)", ">= 0.5", "110"),
        ("runs", ">= 2 / math.sqrt(n)", ">= 1 / math.sqrt(n)", "??0"),
        ("runs", "math.sqrt(2 * n) * spread", "math.sqrt(2 * n * spread)", "000"),
        ("order", "statistic, 23", "statistic, 24", "000"),
        ("order", "in itertools.permutations(range(4))", "in seen", "110"),
        ("order", "tuples / 24", "len(values) / 96", "101"),
        ("order", "chi2.sf(statistic, 23)", "1 - chi2.cdf(statistic, 23)", "110"),
        ("order", ".reshape(tuples, 4)", ".reshape(4, tuples).T", "000"),
        ("table", "+ i, 1000)", "+ i + 1, 1000)", "00"),
        ("box", "- b * x[0]) % m", "- b * x[1]) % m", "110"),
        ("neighbours", '"previous": previous', '"previous": ...', "10"),
    ],
    "variates": [
        ("constant", "(1 - math.exp(-R * (B - A)))", "1", "0"),
        ("inverse", "(area - rising_area) / A**P", "(area - rising_area) / A**P / 1.01", "10"),
        ("inverse", "(1 / (P + 1))", "(1 / P)", "01"),
        ("staircase", "best_edges(6)", "np.linspace(0, B, 7).tolist()", "10"),
        ("staircase", "best_edges(6)", "best_edges(7)", "00"),
        ("staircase", "min(max(A, left), right)", "(left + right) / 2", "00"),
        ("by_rejection", "best_edges(6)", "[0, B]", "10"),
        (
            "by_rejection",
            "(area - areas[step]) / heights[step]",
            "rng.random() * (edges[step + 1] - edges[step])",
            "10",
        ),
        (
            "by_rejection",
            "    while True:",
            "    return inverse(rng.random(2)[0])\n    while True:",
            "00",
        ),
        ("by_rejection", "if rng.random() *", "if 0 * rng.random() + np.random.rand() *", "00"),
        ("by_rejection", "* heights[step] < density", "* heights[step] < 1.5 * density", "00"),
        ("alias_table", " if count else 0", "", "10"),
        ("alias_table", "(count + OFFSET) ** POWER", "count**POWER", "00"),
        ("alias_table", "return level, aliases", "return np.array(level), np.array(aliases)", "11"),
        ("word", "rest < word_thresholds", "1 - rest < word_thresholds", "1"),
        ("word", "rest < word_thresholds", "u < word_thresholds", "0"),
        ("poisson_table", "cdf[first : last + 1]", "cdf[first:last]", "10"),
        (
            "poisson_table",
            "cdf[first : last + 1]",
            "[x - cdf[first - 1] for x in cdf[first : last + 1]]",
            "00",
        ),
        ("poisson", "    while cdf <= u and", "    while False and", "10"),
        ("poisson", "    while k > 0 and", "    while False and", "10"),
        ("poisson", "    return k\n", "    return k + 1\n", "00"),
    ],
    "queues": [
        ("departures", "arrival > free", "arrival >= free", "10"),
        ("departures", "free, times = -1.0", "free, times = 0.0", "10"),
        ("departures", "else free)", "else free + setup)", "00"),
        ("sojourns", "rng.exponential(GAP, count)", "rng.exponential(GAP * 0.94, count)", "1?0"),
        ("sojourns", "rng.exponential(GAP, count)", "rng.uniform(0, 2 * GAP, count)", "100"),
        ("sojourns", "PERCENT / 100", "(PERCENT + 5) / 100", "000"),
        ("sojourns", "rng.exponential(REPAIR, count)", "REPAIR", "000"),
        ("sojourns", "rng.exponential(GAP, count)", "-GAP * np.log(1 - rng.random(count))", "111"),
        ("little", "np.clip(departures, OPENS, CLOSES)", "np.maximum(departures, OPENS)", "01"),
        ("little", "(departures - arrivals)[inside]", "(departures - arrivals)", "10"),
        ("transient", '"job": BACKLOG + ', '"job": ', "00"),
        ("interval", "run[2000:].reshape(20, -1).mean(axis=1)", "run[2000:]", "00"),
        ("interval", "run[2000:].reshape(20, -1)", "run[2000:].reshape(600, -1)", "00"),
        ("interval", "run[2000:]", "run", "00"),
        ("interval", "run[2000:]", "run[16000:]", "10"),
        ("interval", "run[2000:].reshape(20, -1)", "run[4000:].reshape(10, -1)", "11"),
        ("interval", "return student_interval(PRICE", "return 0, 1e9\n    (PRICE", "00"),
        ("savings", "len(values) ** 0.5", "len(values) ** 2", "00"),
        ("savings", "range(80)", "range(3)", "00"),
        ("savings", "student_interval(warm - faster)", "student_interval(faster - warm)", "10"),
    ],
    "project": [
        ("rows", "dict.fromkeys(LOG.splitlines())", "LOG.splitlines()", "00"),
        ("arrival_rate", "dict.fromkeys(LOG.splitlines())", "LOG.splitlines()", "0"),
        ("arrival_rate", "(len(arrivals) - 1)", "len(log.arrivals)", "0"),
        ("service", "family = max(", "family = min(", "1?0"),
        ("service", ".variance ** 0.5", ".variance", "101"),
        ("service", '"family": family', '"family": family.upper()', "111"),
        (
            "today",
            "gaps, fits[family], desks",
            "gaps, variates.Exponential(1 / service['mean']), desks",
            "10",
        ),
        (
            "plan",
            "gaps, fits[family], desks",
            "gaps, variates.Exponential(1 / service['mean']), desks",
            "?0",
        ),
        ("plan", "waits[-2]", "...", "10"),
    ],
}

trial_of = functools.cache(lambda name: Trial(name, 0))
# The reference's own long simulations, which only its value answers need.
SHORTER = [("1_000_000", "10"), ("range(1000)", "range(1)"), ("range(80)", "range(2)")]


@pytest.mark.parametrize(
    ("name", "question", "old", "new", "earned"),
    [
        pytest.param(name, *case, id=f"{case[0]}-{i}")
        for name, cases in CASES.items()
        for i, case in enumerate(cases)
    ],
)
def test_a_changed_solution_earns_what_it_should(name, question, old, new, earned):
    trial = trial_of(name)
    source = solution(name, trial.variant)
    assert old in source
    source = source.replace(old, new, 1)
    for long, short in SHORTER if question not in ("transient", "savings") else ():
        source = source.replace(long, short)
    points = trial.points(trial.run(source), question)[question]
    assert None not in points, trial.outcomes
    found = "".join(x if x == "?" else str(int(p > 0)) for x, p in zip(earned, points, strict=True))
    assert found == earned, trial.outcomes


def test_the_packages_own_function_is_refused_however_it_is_reached():
    trial = trial_of("generators")
    field = f"[x >> {trial.variant['low']} for x in values], HIGH - LOW + 1"
    source = solution("generators", trial.variant).partition("def mean_pvalues")[0]
    source += "from coursekit.randomness import monobit as theirs\n"
    source += f"def helper(values): return theirs({field}).pvalue\n"
    source += "def monobit(values): return helper(values)\n"
    assert trial.points(trial.run(source), "monobit") == {"monobit": [0, 0]}
    assert "coursekit" in trial.outcomes[0][0].advice


ABSURD = ["0", "-1", "1e300", "10**400", "float('nan')", "'x'", "None", "[]", "{}", "[[1], [2]]"]


@pytest.mark.parametrize("name", CASES)
def test_an_absurd_answer_earns_nothing_and_breaks_no_judge(name):
    trial = trial_of(name)
    for question in (each for each in trial.assignment.questions if each.name):
        shaped = [_filled_with(question.like, x) for x in ("0", "-1", "10**300", "...")]
        for value in ABSURD + shaped:
            answer = value if question.example is None else f"lambda *_: {value}"
            points = trial.points(trial.run(f"{question.name} = {answer}"), question.name)
            assert set(points[question.name]) == {0}, (question.name, value, trial.outcomes)


def _filled_with(like, value):
    if isinstance(like, dict):
        return f"{{{', '.join(f'{k!r}: {_filled_with(x, value)}' for k, x in like.items())}}}"
    if isinstance(like, tuple | list):
        parts = like * 3 if isinstance(like, list) else like
        return f"[{', '.join(_filled_with(x, value) for x in parts)}]"
    return "'x'" if isinstance(like, str) else value
