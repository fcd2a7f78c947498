"""A reference solution of the written questions of `generators`, for one student's numbers."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

from coursekit import randomness

Variant: TypeAlias = Mapping[str, Any]
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]

SEEDS = 100
COUNT = 1000  # the number of outputs from each seed
TESTS = ("monobit", "runs", "order")
MOST_REJECTIONS = 4  # a Binomial(100, 0.01) count exceeds this with probability 0.003


def answers(variant: Variant) -> dict[int, str]:
    """Return the model answer to each written question, as Markdown."""
    return {7: reading_the_pvalues(variant), 10: judging_the_box(variant)}


def outputs(v: Variant) -> tuple[Integers, Integers]:
    """Return the outputs of the LCG and of middle-square, with one row for each seed."""
    lcg = square = np.arange(v["first_seed"], v["first_seed"] + SEEDS, dtype=np.uint64)
    states = []
    for _ in range(COUNT):
        # The product wraps modulo 2**64, which does not change its lowest 48 bits.
        lcg = (np.uint64(v["a"]) * lcg + np.uint64(v["c"])) % np.uint64(2**48)
        square = (square * square // 1000 + v["w"]) % 10**6
        states.append((lcg, square))
    both = np.array(states, np.int64)
    return both[:, 0].T, both[:, 1].T


def pvalues(v: Variant, values: Integers) -> list[float]:
    """Return the p-values of the three tests, for one sample."""
    field, width = values >> v["low"], v["high"] - v["low"] + 1
    return [
        randomness.monobit(field, width).pvalue,
        randomness.runs(field, width).pvalue,
        order_pvalue(values % v["q"]),
    ]


def order_pvalue(remainders: Integers) -> float:
    """Return the p-value of the order test. The package's test would warn about short cycles."""
    orderings = remainders.reshape(-1, 4).argsort(kind="stable") @ [64, 16, 4, 1]
    counts = np.unique(orderings, return_counts=True)[1]
    statistic = 24 * (counts**2).sum() / len(orderings) - len(orderings)
    return float(special.chdtrc(23, statistic))


def histogram(p: Floats) -> Integers:
    return np.histogram(p, bins=10, range=(0, 1))[0]


def uniformity(p: Floats) -> float:
    """Return the p-value of the χ² test that the ten bins are equally likely."""
    return float(special.chdtrc(9, ((histogram(p) - SEEDS / 10) ** 2).sum() / (SEEDS / 10)))


def fails(p: Floats) -> bool:
    return bool(uniformity(p) < 0.01 or (p < 0.01).sum() > MOST_REJECTIONS)


def table_rows(name: str, results: Floats) -> str:
    return "\n".join(
        f"| {name}, {test} | {' '.join(map(str, histogram(p)))} | {(p < 0.01).sum()} "
        f"| {uniformity(p):.2g} | {'fails' if fails(p) else 'passes'} |"
        for test, p in zip(TESTS, results, strict=True)
    )


def reading_the_pvalues(v: Variant) -> str:
    samples = outputs(v)
    lcg, square = (np.array([pvalues(v, row) for row in rows]).T for rows in samples)
    return f"""\
**Histograms.**

| Case | Counts in ten bins | Below 0.01 | χ² p-value | Result |
|:--|:--|--:|--:|:--|
{table_rows("LCG", lcg)}
{table_rows("Middle-square", square)}

**A perfect generator** gives uniform p-values. A bin then contains 10 ± 3 (one standard \
deviation). The number below 0.01 is Binomial(100, 0.01), so it is rarely above \
{MOST_REJECTIONS}. A case fails here if that number is larger, or if its χ² p-value is below 0.01.

**LCG.** {about_the_lcg(v, lcg)}

**Middle-square.** {about_middle_square(samples[1], square)}"""


def about_the_lcg(v: Variant, results: Floats) -> str:
    text = (
        f"Bit $j$ has period $2^{{j+1}}$, so the field's bits have periods from "
        f"{2 ** (v['low'] + 1):,} to {2 ** (v['high'] + 1):,}. "
    )
    if fails(results[0]) or fails(results[1]):
        text += (
            "Each bit is exactly balanced over its period, which pushes p-values towards 1. "
            "Also, all seeds share one cycle of the field, so their samples can overlap. "
        )
    else:
        text += "Monobit and runs do not clearly detect this, but these bits are still poor. "
    if fails(results[2]):
        return text + "The order test uses all 48 bits, so its failure may be sampling error."
    return text + "The order test uses all 48 bits, and passes."


def about_middle_square(samples: Integers, results: Floats) -> str:
    repeating = sum(len(np.unique(row)) < COUNT for row in samples)
    effect = "This explains the failures" if any(map(fails, results)) else "The tests miss this"
    return (
        "The fix does not work, because different states still have the same successor. "
        f"Sequences merge and end in cycles: {repeating} of the 100 seeds repeat a state "
        f"within 1,000 outputs, and the 100,000 outputs contain only {len(np.unique(samples)):,} "
        f"different values (independent values would give about 95,000). {effect}."
    )


def fraction_of_ones(m: int, bit: int) -> float:
    """Return the fraction of the integers from 0 to m − 1 in which this bit is 1."""
    periods, rest = divmod(m, 2 ** (bit + 1))
    return (periods * 2**bit + max(0, rest - 2**bit)) / m


def determinant(rows: Sequence[tuple[int, int, int]]) -> int:
    (a, b, c), (d, e, f), (g, h, i) = rows
    return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)


def common_divisor(x: Sequence[int], lag: int) -> int:
    """Return the greatest common divisor of 50 determinants, for this guess of k."""
    d = [after - before for before, after in itertools.pairwise(x)]
    rows = [(d[n], d[n - 1], d[n - lag]) for n in range(lag, lag + 150)]
    return math.gcd(*(determinant(rows[i : i + 3]) for i in range(0, 150, 3)))


def judging_the_box(v: Variant) -> str:
    k, m, a, b = (v["box"][name] for name in "kmab")
    x, width = np.array(v["outputs"], np.int64), m.bit_length()
    seen = [(x >> bit & 1).mean() for bit in range(width)]
    rows = "\n".join(
        f"| {bit} | {seen[bit]:.3f} | {fraction_of_ones(m, bit):.3f} |"
        for bit in range(width - 1, width - 6, -1)
    )
    others = max(common_divisor(v["outputs"], lag) for lag in range(3, 13) if lag != k)
    return rf"""**Bits.** The standard error of each fraction of ones is about 0.016.

| Bit | Observed | Exact, for uniform outputs |
|--:|--:|--:|
{rows}

The lower bits have observed fractions from {min(seen[:-5]):.3f} to {max(seen[:-5]):.3f}. The top
bits are biased because every output is below $m = {m}$, which is only
${m / 2**width:.3f} \times 2^{{{width}}}$.

**Determinants.** With $k = {k}$, the differences satisfy
$d_n \equiv {a}\,d_{{n-1}} + {b}\,d_{{n-{k}}} \pmod m$. So the first column of the matrix is a
linear combination of the other two, modulo $m$, and the determinant is a multiple of $m$. The
greatest common divisor of 50 determinants is {common_divisor(v["outputs"], k)}. With a wrong lag
there is no such relation, and the greatest common divisor is at most {others}.

**Tests and uses.** {about_the_tests(v, x)} A pass shows only that one test did not find its own
kind of pattern. All three tests can miss the biased top bits, and none of them measures whether
the outputs can be predicted. The ratios $x_n / m$ may be good enough for a small simulation, but
the raw bits are not. The box must never be used for keys, passwords or lotteries, because a few
dozen outputs reveal all its past and future outputs."""


def about_the_tests(v: Variant, x: Integers) -> str:
    monobit, runs, order = pvalues(v, x)
    text = f"The p-values are {monobit:.3g} (monobit), {runs:.3g} (runs) and {order:.3g} (order)"
    if min(monobit, runs, order) >= 0.01:
        return f"{text}, so all three tests pass at the 1% level."
    return f"{text}. A perfect generator also has a p-value below 0.01 in about 3% of such trials."
