"""Explorers of the generator-testing lab."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from coursekit import generators, plots, randomness
from coursekit._drawing.style import BLUE
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import p_value

_GROUPS = {
    "the four of the lab": ("middle-square", "randu", "minstd", "mt19937"),
    "simple and fast": ("randu16", "xorshift32", "mitchell-moore", "knuth-b"),
    "combined and modern": ("lecuyer88", "kiss", "mrg32k3a", "pcg64"),
}
_PERFECT = "perfect, from 0 to 9999"
_BIT_TESTS = ("monobit", "runs", "block frequency", "cusum", "approximate entropy")
_SEEDS = 100


def report_cards(
    group: str = "the four of the lab", size: int = 1000, seed: int = 1315
) -> Explorer:
    """Put four generators through all thirteen tests, by size of sample.

    A column for resolution is added if one of them repeats its values too often, and the caption
    names any whose small modulus was spread: see `randomness.report_card`.

    Examples
    --------
    >>> report_cards(size=100_000).message
    'Number of failed tests: middle-square 14, randu ..., minstd 1, mt19937 0. ...'
    """
    controls = {
        "group": Choice("generators", list(_GROUPS), group),
        "size": Scale("values", [1000, 3000, 10_000, 30_000, 100_000], size),
        "seed": Seed(seed),
    }
    return Explorer(_draw_report_cards, controls)


def _draw_report_cards(ax: Axes, group: str, size: int, seed: int) -> str:
    cards = {
        name: randomness.report_card(generators.named(name, seed), size) for name in _GROUPS[group]
    }
    ax.set_position((0.14, 0.32, 0.85, 0.58))  # room for the names
    plots.report_cards(cards, title=f"{size:,} values from seed {seed}", ax=ax)
    failed = ", ".join(f"{name} {len(card.failures)}" for name, card in cards.items())
    spread = "".join(
        f" A random amount below 1/{card.spread_modulus:,} was added to each value of {name}."
        for name, card in cards.items()
        if card.spread_modulus
    )
    key = "× means fail, ? means suspect, and = means too good."
    return f"Number of failed tests: {failed}. {key}{spread}"


class _FourDigits(generators.UniformGenerator):
    """As good a source of the numbers 0 to 9999 as we can make."""

    def __init__(self, seed: int) -> None:
        super().__init__(10_000)
        self._source = generators.PCG64(seed)

    def _integers(self, count: int) -> np.ndarray:
        return (self._source.random(count) * self.m).astype(np.int64)


def pvalues(
    generator: str = "minstd",
    test: str = "monobit",
    bits: int = 31,
    size: int = 1000,
    seeds: str = "odd",
    seed: int = 1,
) -> Explorer:
    """See the p-values of a bit test over 100 seeds, by generator, test and number of bits read.

    Examples
    --------
    >>> pvalues(bits=32).message
    '100 of 100 seeds are rejected at the level 1%. ...'
    """
    names = ["middle-square", "randu", "minstd", "mt19937", "xorshift32", _PERFECT]
    controls = {
        "generator": Choice("generator", names, generator),
        "test": Choice("test", _BIT_TESTS, test),
        "bits": Slider("low bits read", 1, 33, bits),
        "size": Scale("values per seed", [1000, 3000, 10_000], size),
        "seeds": Choice("the 100 seeds", ["odd", "odd or even"], seeds),
        "seed": Seed(seed),
    }
    return Explorer(_draw_pvalues, controls, panels=2)


def _draw_pvalues(
    left: Axes, right: Axes, generator: str, test: str, bits: int, size: int, seeds: str, seed: int
) -> str:
    def make(start: int) -> generators.UniformGenerator:
        return _FourDigits(start) if generator == _PERFECT else generators.named(generator, start)

    starts = np.random.default_rng(seed).integers(1, min(make(1).m, 2**31 - 2), size=_SEEDS)
    if seeds == "odd":
        starts |= 1
    p = randomness.pvalues(make, test, starts, size, bits)
    plots.pvalues(p, title=f"{test} on {generator}", ax=left)

    shares = randomness.to_bits(make(starts[0]).raw(size), bits).reshape(-1, bits).mean(axis=0)
    right.plot(range(bits, 0, -1), shares, "o", color=BLUE, clip_on=False)
    right.axhline(0.5, **plots.THEORY)
    right.set(xlabel="bit (1 is the lowest)", ylabel="fraction of ones", ylim=(0, 1), xlim=(0, 34))
    right.set_title(f"the bits from seed {starts[0]}")
    rejected = (p < 0.01).sum()
    uniformity = p_value(randomness.pvalue_uniformity(p).pvalue)
    return (
        f"{rejected} of {_SEEDS} seeds {'is' if rejected == 1 else 'are'} rejected at the level "
        f"1%. A test of whether these p-values are uniform gives {uniformity}."
    )
