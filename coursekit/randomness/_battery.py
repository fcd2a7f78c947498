"""The tests by name, each with settings that suit the size of the sample."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from coursekit import _checks
from coursekit._arrays import BELOW_ONE, over_modulus
from coursekit._types import Floats, Integers
from coursekit.generators import Rng, UniformGenerator, as_rng, uniforms
from coursekit.randomness import _bits, _cells, _uniforms
from coursekit.randomness._outcome import Outcome

FEWEST_VALUES, MOST_VALUES = 1000, 10**7
COARSE = 2**24  # below this modulus, the finest test could see the steps between outputs
_MOST_BITS = 10**6  # the bit tests read no more than this


@dataclass(frozen=True)
class Sample:
    """The same outputs as floats, and as integers of which ``bits`` bits are to be read.

    ``outputs`` are the floats as they were drawn. They differ from ``u`` if there is a
    ``spread_modulus``: see `_spread`.
    """

    u: Floats
    values: Integers
    bits: int
    outputs: Floats
    spread_modulus: int | None = None

    @property
    def words(self) -> tuple[Integers, int]:
        """The arguments of a bit test."""
        return self.values[: _MOST_BITS // self.bits], self.bits

    def bins(self, dim: int, most: int) -> int:
        """Return up to ``most`` bins an axis, with at least 10 tuples expected in each cell."""
        return min(most, int((len(self.u) // dim / 10) ** (1 / dim)))


def take_sample(rng: Rng, size: int, bits: int | None = None) -> Sample:
    """Draw from any ``rng``. Unless ``bits`` is given, read only bits that ought to be fair."""
    size = _checks.integer("size", size, FEWEST_VALUES, MOST_VALUES)
    source = as_rng(rng)
    if not isinstance(source, UniformGenerator):
        bits = _checks.integer("bits", 24 if bits is None else bits, low=1, high=53)
        u = uniforms(source, size)
        return Sample(u, _leading_bits(u, bits), bits, u)
    m, values = source.m, source.raw(size)
    outputs, width = over_modulus(values, m), max(1, (m - 1).bit_length())
    # A collapsed generator is left as it is, for the tests to notice.
    is_coarse = m < COARSE and len(np.unique(values)) > max(1, min(m, size) / 2)
    u = _spread(values, m) if is_coarse else outputs
    if bits is not None:
        width = _checks.integer("bits", bits, low=1, high=1024)
    elif (2**width - m) * 10**6 > m or width > 1024:
        # Unless m is close to a power of two, the high bits are biased by the range itself. So read
        # the leading bits of u, leaving out those too fine for the generator to make evenly.
        width = min(32, max(1, width - 12))
        values = _leading_bits(u, width)
    return Sample(u, values, width, outputs, m if is_coarse else None)


def _leading_bits(u: Floats, bits: int) -> Integers:
    return (u * 2**bits).astype(np.int64)


def _spread(values: Integers, m: int) -> Floats:
    """Spread each value evenly over its step of 1/m.

    The tests are made for continuous values. They would all notice the steps, and so say nothing
    else about the source. `resolution` is there to report the steps.
    """
    spread = values + np.random.default_rng(values[:16].tolist()).random(len(values))
    return np.minimum(spread / m, BELOW_ONE)


def resolution(sample: Sample) -> Outcome:
    """Count the distinct outputs, and compare that with a perfect source of `COARSE` values."""
    from scipy.special import gammainc  # slow to load

    size, distinct = len(sample.outputs), len(np.unique(sample.outputs))
    expected = size + COARSE * math.expm1(size * math.log1p(-1 / COARSE))
    # The repeats vary no more than a Poisson count does, so this p-value errs on the safe side.
    return Outcome(distinct, float(gammainc(size - distinct, expected)) if distinct < size else 1.0)


def _order(sample: Sample) -> Outcome:
    # Among uniforms, frequent ties are a fault to report and not a reason to doubt the test.
    with _checks.collected_warnings() as remarks:
        outcome = _cells.order(sample.u, 4)
    for remark in remarks:
        if "hold equal values" not in remark:
            _checks.warn(remark)
    return outcome


# Each test: what it looks at, and how it is run.
TESTS: dict[str, tuple[str, Callable[[Sample], Outcome]]] = {
    "uniformity": ("the histogram", lambda s: _cells.uniformity(s.u, s.bins(1, 100))),
    "kolmogorov-smirnov": (
        "the CDF",
        lambda s: _uniforms.kolmogorov_smirnov(s.u),
    ),
    "pairs": ("cells of the square", lambda s: _cells.serial(s.u, 2, s.bins(2, 30))),
    "triples": ("cells of the cube", lambda s: _cells.serial(s.u, 3, s.bins(3, 20))),
    "order": ("orderings of four values", _order),
    "autocorrelation": ("each value with the next", lambda s: _uniforms.autocorrelation(s.u)),
    "gap": ("waits for a value below 0.1", lambda s: _uniforms.gap(s.u, 0, 0.1)),
    "birthday spacings": (
        "repeated distances between pairs",
        lambda s: _uniforms.birthday_spacings(s.u[:40_000]),
    ),
    "monobit": ("the fraction of ones", lambda s: _bits.monobit(*s.words)),
    "runs": ("how often the bit changes", lambda s: _bits.runs(*s.words)),
    "block frequency": ("ones in each 128 bits", lambda s: _bits.block_frequency(*s.words, 128)),
    "cusum": ("the running excess of ones", lambda s: _bits.cusum(*s.words)),
    "approximate entropy": (
        "short patterns of bits",
        lambda s: _bits.approximate_entropy(
            *s.words, min(8, int(math.log2(len(s.u) * s.bits)) - 7)
        ),
    ),
}


def run_test(name: str, sample: Sample) -> Outcome:
    """Run one of `TESTS`."""
    return TESTS[name][1](sample)
