"""The model answers of `queues` and `project` quote the true values of each variant."""

import functools
import re

import numpy as np
import pytest
from scipy import stats

from coursekit import _checks, queues
from tests.support.classes import ROOT, VARIANTS, Trial
from tools.solve import solution

sweep = pytest.mark.sweep


def answers(name, variant):
    namespace = {}
    exec((ROOT / "solutions" / f"{name}_answers.py").read_text("utf-8"), namespace)
    return namespace["answers"](variant)


def quoted(text, pattern):
    """Return the numbers at each # of the pattern."""
    found = re.search(re.escape(pattern).replace(r"\#", r"(-?\d[\d,]*(?:\.\d+)?)"), text)
    assert found, pattern
    return [float(number.replace(",", "")) for number in found.groups()]


@functools.cache
def solved(name):
    """Return a variant, its model answers, and the variables of its reference solution."""
    variant = Trial(name, 0).variant
    namespace = {"LOG": variant.get("log")}
    with _checks.collected_warnings():  # the reference solution is told of the bad rows
        exec(solution(name, variant), namespace)
    return variant, answers(name, variant), namespace


@pytest.mark.parametrize("name", ["queues", "project"])
@pytest.mark.parametrize("number", [0, *(pytest.param(n, marks=sweep) for n in range(1, VARIANTS))])
def test_each_written_question_has_a_short_answer(name, number):
    trial = Trial(name, number)
    trial.variant.pop("asks_for_errors", None)  # as in a variant of an earlier term
    found = answers(name, trial.variant)
    assert list(found) == [n for n, q in enumerate(trial.assignment.questions, 1) if q.written]
    for text in found.values():
        assert 150 <= len(re.findall(r"\S*\w\S*", text)) <= 300
        assert not re.search(r"\bnan\b|\binf\b|<|\de[-+]\d\d", text)
        assert text.count("$") % 2 == 0
    if name == "project":
        v = trial.variant
        [fewer, _], [enough, _] = (table_wait(found[7], v["needed"] + i) for i in (-1, 0))
        assert enough < v["target"] < fewer
        assert enough < quoted(found[7], "colleague gets # s")[0]
        assert fewer < quoted(found[7], "desks, and # s with")[0]
        least, most, growth = quoted(found[7], "between about #% and #%, where #%")
        assert least < growth == v["growth"] < most
    else:
        assert quoted(found[8], "from about job #.") < quoted(found[8], "at least # jobs") < [3000]


def table_wait(text, desks):
    found = re.search(rf"\| {desks} \| [\d.]+ \| ([\d.]+) ± ([\d.]+) s", text)
    return float(found[1]), float(found[2])


@sweep
def test_the_numbers_for_littles_law_agree_with_a_simulation():
    v, texts, reference = solved("queues")
    arrivals, services = reference["jobs"](2_000_000, np.random.default_rng(2))
    departures = reference["departures"](arrivals, services)
    present = (departures - arrivals).sum() / arrivals[-1]
    assert quoted(texts[4], f"/ {v['gap']} = #$") == pytest.approx([present], rel=0.03)
    edges = np.linspace(arrivals[100], arrivals[-1], 50_000)
    spans = zip(edges, departures.searchsorted(edges), arrivals.searchsorted(edges), strict=True)
    area = np.mean([(departures[first:last] - edge).sum() for edge, first, last in spans])
    assert quoted(texts[4], "a mean of # job-seconds") == pytest.approx([area], rel=0.08)


@sweep
def test_the_report_agrees_with_the_reference_solution():
    _, texts, reference = solved("queues")
    text, transient = texts[8], reference["transient"]
    assert quoted(text, "from about job #.") == pytest.approx([transient["job"]], rel=0.05)
    assert quoted(text, "a mean of about # s") == pytest.approx([transient["mean"]], rel=0.05)
    assert quoted(text, "rises to # s") == pytest.approx([reference["expected"].max()], rel=0.02)
    savings = [np.mean(reference["savings"][key]) for key in ("warm", "faster", "difference")]
    assert quoted(text, "| # s | # s | # s |") == pytest.approx(savings, abs=2)
    assert f"Buy the **{'warm' if savings[2] > 0 else 'faster'}**" in text


@sweep
def test_the_coverages_and_the_saved_variance_agree_with_whole_runs():
    v, texts, reference = solved("queues")
    rng, [true] = np.random.default_rng(3), quoted(texts[8], "long-run value of # s")
    runs = np.array([reference["sojourns"](20_000, rng, v["backlog"])[3000:] for _ in range(400)])
    batches = runs.reshape(400, 20, -1).mean(axis=2)
    errors = abs(runs.mean(axis=1) - true)
    batched = 100 * np.mean(errors <= 2.093 * stats.sem(batches, axis=1))
    plain = 100 * np.mean(errors <= 1.96 * stats.sem(runs, axis=1))
    assert quoted(texts[8], "mean in about #%") == pytest.approx([batched], abs=5)
    assert quoted(texts[8], "only about #%") == pytest.approx([plain], abs=8)
    # The warm design varies about as much as today's workshop.
    factor = 2 * runs.mean(axis=1).var() * 17_000 / (reference["warm"].var() * 19_500)
    assert 0.5 < quoted(texts[8], "by about # for the saving of warm")[0] / factor < 2


def test_the_counts_of_bad_rows_agree_with_the_text_of_the_log():
    v, texts, _ = solved("project")
    lines = v["log"].splitlines()[3:]
    rows = [line.split(";")[2:] for line in set(lines)]
    whole = [(a, b, c) for a, b, c in rows if ":" in c and b != "00:00:00"]
    counts = {
        "| Repeated | # |": len(lines) - len(rows),
        "NA | # |": sum(":" not in c for _, _, c in rows),
        "00:00:00 | # |": sum(b == "00:00:00" for _, b, _ in rows),
        "swapped | # |": sum(a <= c < b for a, b, c in whole),
        "Of these, # continue": sum(c < a for a, _, c in whole),
    }
    assert {pattern: quoted(texts[5], pattern)[0] for pattern in counts} == counts


def test_the_projects_numbers_agree_with_the_reference_solution():
    _, texts, reference = solved("project")
    today, plan, service = reference["today"], reference["plan"], reference["service"]
    assert f"The services are {service['family']}," in texts[5]
    assert quoted(texts[5], "rate of # per") == pytest.approx([reference["arrival_rate"]], rel=0.01)
    assert quoted(texts[5], "measured wait is # s") == [round(today["measured"])]
    assert quoted(texts[5], "wait is about # s") == pytest.approx([today["model"]], rel=0.1)
    assert quoted(texts[7], "Open **# desks") == [plan["desks"]]
    assert table_wait(texts[7], plan["desks"])[0] == pytest.approx(plan["wait"], rel=0.1)
    rate = reference["future_rate"] / 3600
    formula = queues.theory.mmc(rate, 1 / service["mean"], plan["desks"]).mean_wait
    assert quoted(texts[7], "colleague gets # s") == pytest.approx([formula], rel=0.05)


@sweep
def test_the_wait_meets_the_target_at_each_end_of_the_quoted_range_of_growth():
    v, texts, reference = solved("project")
    growths = quoted(texts[7], "growth between about #% and #%")
    for growth, desks in zip(growths, (v["needed"] - 1, v["needed"]), strict=True):
        wait = reference["mean_wait"](reference["arrival_rate"] * (1 + growth / 100), desks)
        assert wait == pytest.approx(v["target"], rel=0.12)
