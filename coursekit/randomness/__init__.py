"""Statistical tests of random number generators.

Every test returns an `Outcome`, with a ``statistic`` and a ``pvalue``. A small p-value says that a
perfect generator would seldom do so badly. Tests of ``u`` take floats in [0, 1), as from
``random``; tests of ``values`` and ``bits`` take integers, as from ``raw``.

>>> from coursekit import generators, randomness
>>> u = generators.named("randu", seed=1).random(300_000)
>>> randomness.serial(u, dim=2, bins=30).pvalue > 0.01, randomness.serial(u, dim=3, bins=20).pvalue
(True, 0.0)
"""

from coursekit.randomness._bits import (
    approximate_entropy,
    block_frequency,
    cusum,
    monobit,
    run_lengths,
    runs,
    to_bits,
)
from coursekit.randomness._card import ReportCard, report_card
from coursekit.randomness._cells import cell_counts, order, pvalue_uniformity, serial, uniformity
from coursekit.randomness._chi_square import chi_square, pool
from coursekit.randomness._lab import LabTable, lab_table, pvalues
from coursekit.randomness._outcome import Outcome
from coursekit.randomness._uniforms import (
    autocorrelation,
    birthday_spacings,
    gap,
    kolmogorov_smirnov,
)

__all__ = [
    "LabTable",
    "Outcome",
    "ReportCard",
    "approximate_entropy",
    "autocorrelation",
    "birthday_spacings",
    "block_frequency",
    "cell_counts",
    "chi_square",
    "cusum",
    "gap",
    "kolmogorov_smirnov",
    "lab_table",
    "monobit",
    "order",
    "pool",
    "pvalue_uniformity",
    "pvalues",
    "report_card",
    "run_lengths",
    "runs",
    "serial",
    "to_bits",
    "uniformity",
]
