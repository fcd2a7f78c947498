"""The numbers that the model answers quote agree with values that are found in another way."""

import bisect
import functools
import re
import runpy

import numpy as np
import pytest
from scipy import integrate, stats

from coursekit.marking._authoring.loading import load_assignment
from tests.support.classes import ROOT, Trial
from tools.solve import solution

each_variant = pytest.mark.parametrize(
    "number", [0, *(pytest.param(n, marks=pytest.mark.sweep) for n in range(1, 6))]
)


@functools.cache
def model(name):
    return runpy.run_path(str(ROOT / "solutions" / f"{name}_answers.py"))["answers"]


@functools.cache
def solved(name, number):
    """Return a variant, its model answers, and the names that its reference solution defines."""
    variant = Trial(name, number).variant
    reference = {"OUTPUTS": variant.get("outputs")}
    exec(solution(name, variant), reference)
    return variant, model(name)(variant), reference


def quoted(pattern, text):
    """Return the numbers that stand in the text where the pattern has a #."""
    found = re.search(re.escape(pattern).replace(r"\#", r"(-?[\d,.]*\d)"), " ".join(text.split()))
    assert found, pattern
    return [float(number.replace(",", "")) for number in found.groups()]


def table_in(text):
    lines = [line for line in text.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]


@pytest.mark.parametrize("count", [2, pytest.param(100, marks=pytest.mark.sweep)])
@pytest.mark.parametrize("name", ["generators", "variates"])
def test_each_written_question_has_a_short_answer_in_markdown(name, count):
    assignment = load_assignment(name)
    written = [i for i, question in enumerate(assignment.questions, 1) if question.written]
    for seed in range(count):
        variant = assignment.variant(np.random.default_rng(seed))
        answers = model(name)(variant)
        assert list(answers) == written
        assert answers == model(name)(variant)
        for text in answers.values():
            assert 150 <= len(text.replace("|", " ").split()) <= 300
            assert all(line.count("$") % 2 == 0 for line in text.splitlines())
            assert not re.search(r"<|!\[|\bnan\b|\binf\b|np\.|\\\n", text)


@each_variant
def test_the_histograms_are_those_of_the_reference_solution(number):
    v, answers, reference = solved("generators", number)
    rows = iter(table_in(answers[7]))
    for generator in ("congruential", "middle_square"):
        samples = [reference[generator](v["first_seed"] + i, 1000) for i in range(100)]
        for test in ("monobit", "runs", "order"):
            p = np.array([reference[test](values) for values in samples])
            counts = np.bincount(np.minimum(10 * p, 9).astype(int), minlength=10)
            _, bins, rejections, uniformity, result = next(rows)
            assert bins.split() == [str(count) for count in counts]
            assert int(rejections) == sum(p < 0.01)
            due = stats.chisquare(counts).pvalue
            assert float(uniformity) == pytest.approx(due, rel=0.05)
            assert (result == "fails") == (due < 0.01 or int(rejections) > 4)
    assert quoted(": # of the 100 seeds", answers[7]) == [sum(len(set(x)) < 1000 for x in samples)]
    assert quoted("only # different", answers[7]) == [len(set().union(*samples))]


@each_variant
def test_the_periods_of_the_fields_bits(number):
    v, answers, reference = solved("generators", number)
    periods = map(int, quoted("periods from # to #", answers[7]))
    for bit, period in zip((v["low"], v["high"]), periods, strict=True):
        bits = np.array(reference["congruential"](1, 2 * period)) >> bit & 1
        assert (bits[:period] == bits[period:]).all()
        assert (bits[: period // 2] != bits[period // 2 : period]).all()


@each_variant
def test_the_bits_the_modulus_and_the_pvalues_of_the_box(number):
    v, answers, reference = solved("generators", number)
    box, text = reference["box"], answers[10]
    uniform = np.arange(0, box["m"], 9973)
    rows = table_in(text)
    assert int(rows[0][0]) == max(v["outputs"]).bit_length() - 1
    for bit, observed, exact in rows:
        assert float(observed) == sum(x >> int(bit) & 1 for x in v["outputs"]) / 1000
        assert float(exact) == pytest.approx((uniform >> int(bit) & 1).mean(), abs=6e-4)
    assert quoted("With $k = #$", text) == [box["k"]]
    assert quoted(r"\equiv #\,d_{n-1} + #\,d", text) == [box["a"], box["b"]]
    assert quoted("50 determinants is #", text) == [box["m"]]
    due = [reference[test](v["outputs"]) for test in ("monobit", "runs", "order")]
    assert quoted("# (monobit), # (runs) and # (order)", text) == pytest.approx(due, rel=5e-3)


@each_variant
def test_the_quoted_inverse_against_numerical_integration(number):
    v, answers, reference = solved("variates", number)
    text, density = answers[5], reference["density"]
    assert quoted("$C = #$", text) == pytest.approx([reference["constant"]], rel=1e-5)
    a, peak, power = quoted(r"(u) = #\,(u/#)^{1/#}", text)
    assert integrate.quad(density, 0, a * (0.1 / peak) ** (1 / power))[0] == pytest.approx(
        0.1, abs=2e-5
    )
    a, peak, scale, rate = quoted(r"(u) = # - \ln(1 - (u - #)/#)/#", text)
    x = a - np.log(1 - (0.9 - peak) / scale) / rate
    assert integrate.quad(density, x, v["b"])[0] == pytest.approx(0.1, abs=2e-5)
    assert quoted("rises to #", text) == pytest.approx([density(v["a"])], abs=5e-4)


@each_variant
def test_the_cost_of_rejection(number):
    v, answers, _ = solved("variates", number)
    area, cost = quoted("$A = #$, so $2A = #$", answers[5])
    assert area == pytest.approx(v["area"] / 1.03, abs=1e-3)  # the limit is 3% above the best
    assert cost == pytest.approx(2 * area, abs=2e-3)
    measured, error = quoted("gives # uniforms per draw, with a standard error of #", answers[5])
    assert abs(measured - cost) < 4 * error


class Counted(float):
    """A number that counts how often `bisect` compares it."""

    comparisons = 0

    def __lt__(self, other):
        self.comparisons += 1
        return float(self) < other


@each_variant
def test_the_comparisons_against_counted_searches(number):
    v, answers, reference = solved("variates", number)
    first, table = reference["poisson_table"]()
    ends = quoted("from $k = #$ to $k = #$, and has # entries", answers[10])
    assert ends == [first, first + len(table) - 1, len(table)]
    uniforms = [Counted(u) for u in (np.arange(20_000) + 0.5) / 20_000]
    place = np.mean([bisect.bisect(table, u) for u in uniforms])
    due = [first + place + 1, place + 1, np.mean([u.comparisons for u in uniforms])]
    given = [float(cost) for _, cost in table_in(answers[10])[:3]]
    assert given == pytest.approx(due, abs=0.06)
    assert quoted("about $10^{#}$", answers[10]) == [round(-v["mean"] * np.log10(np.e))]
