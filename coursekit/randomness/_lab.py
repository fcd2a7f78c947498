"""Repeating tests over many seeds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from coursekit import _checks
from coursekit._display import Table
from coursekit._types import Floats
from coursekit.generators import Rng, UniformGenerator, named, uniforms
from coursekit.randomness._battery import TESTS, run_test, take_sample

_MOST_SEEDS = 100_000


def pvalues(
    generator: str | Callable[[int], Rng],
    test: str,
    seeds: Iterable[int],
    size: int = 1000,
    bits: int | None = None,
) -> Floats:
    """Run one test on a fresh sample from each seed, and return the p-values.

    Parameters
    ----------
    generator : str or callable
        A name for `generators.named`, or a function from a seed to a generator.
    test : str
        The name of a line of the report card, such as "monobit".
    seeds : sequence of int
    size : int
        The number of values in each sample, from 1,000 to ten million.
    bits : int, optional
        How many low bits of each integer output a bit test reads. By default, as on the card.

    Examples
    --------
    >>> bool((pvalues("minstd", "monobit", seeds=[11, 222, 3333], bits=32) < 0.01).all())
    True
    """
    return _by_test(generator, [test], seeds, size, bits)[test]


def _by_test(
    generator: str | Callable[[int], Rng],
    tests: Sequence[str],
    seeds: Iterable[int],
    size: int,
    bits: int | None,
) -> dict[str, Floats]:
    for test in tests:
        _checks.one_of("test", test, TESTS)
    if not isinstance(generator, str):
        _checks.function("generator, unless it is a name,", generator, of="the seed")
    make: Callable[[int], Rng] = (
        partial(named, generator) if isinstance(generator, str) else generator
    )
    if not _checks.is_sequence(seeds) or not 0 < len(seeds) <= _MOST_SEEDS:
        raise ValueError(f"seeds must list 1 to {_MOST_SEEDS:,} seeds, got {_checks.shown(seeds)}")
    samples = (take_sample(make(seed), size, bits) for seed in seeds)
    table = np.array([[run_test(test, sample).pvalue for test in tests] for sample in samples])
    return dict(zip(tests, table.T, strict=True))


@dataclass(frozen=True, repr=False, eq=False)
class LabTable:
    """The p-values of several tests on several generators. It shows how often each is below 1%.

    Attributes
    ----------
    pvalues : mapping
        ``pvalues[generator][test]`` is an array with a p-value for each seed.
    """

    pvalues: Mapping[str, Mapping[str, Floats]]

    def _table(self) -> Table:
        tests = next(iter(self.pvalues.values()))
        rows = tuple(
            (name, *(f"{(p < 0.01).mean():.0%} ({p.mean():.2f})" for p in row.values()))
            for name, row in self.pvalues.items()
        )
        return Table(("rejected at 1% (mean p)", *tests), rows)

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def lab_table(
    names: Sequence[str] = ("middle-square", "randu", "minstd", "mt19937"),
    tests: Sequence[str] = ("monobit", "runs", "order"),
    seeds: int = 100,
    size: int = 1000,
    *,
    rng: Rng,
) -> LabTable:
    """Run each test on each named generator, from many seeds picked at random.

    The bit tests read all the bits that a generator's outputs can have: 14 for middle-square, 31
    for RANDU and minstd, 32 for MT19937.

    Parameters
    ----------
    names, tests : sequence of str
        As for `pvalues`.
    seeds : int
        How many. They are odd, because a generator like RANDU is not meant for even ones.
    size : int
        The number of values in each sample.
    rng : int or generator
        Picks the seeds.

    Examples
    --------
    >>> table = lab_table(["middle-square"], ["order"], seeds=10, rng=1)
    >>> table
    rejected at 1% (mean p)        order
              middle-square  100% (0.00)
    """
    for argument, given in (("names", names), ("tests", tests)):
        if not isinstance(given, list | tuple) or not given:
            raise ValueError(f"{argument} must be a list of names, got {_checks.shown(given)}")
    picks = uniforms(rng, _checks.integer("seeds", seeds, low=1, high=_MOST_SEEDS))
    results = {}
    for name in names:
        example: UniformGenerator = named(name, seed=1)
        odd = 2 * (picks * (min(example.m, 2**31 - 2) // 2)).astype(np.int64) + 1
        results[name] = _by_test(name, tests, odd, size, bits=(example.m - 1).bit_length())
    return LabTable(results)
