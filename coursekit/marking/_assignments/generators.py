"""Generators: write two of them and three tests, and then crack a black box."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeAlias, TypedDict

import numpy as np
from numpy.random import Generator

from coursekit import generators, randomness
from coursekit.marking import Function, Part, Question, require

MODULUS, SIX_DIGITS, SHOWN = 2**48, 10**6, 1000
Samples: TypeAlias = Callable[["Variant", Generator], list[list[int]]]


class Variant(TypedDict):
    a: int
    c: int
    w: int
    low: int
    high: int
    q: int
    first_seed: int
    outputs: list[int]
    box: dict[str, int]  # its k, m, a, b and c, and the outputs on each side of those shown


def variant(rng: Generator) -> Variant:
    """Every student has the same tasks, with other constants."""
    fields = [(low, high) for low in range(1, 11) for high in range(low + 5, 18)]
    low, high = fields[rng.integers(len(fields))]
    box, x = _black_box(rng)
    return Variant(
        a=8 * int(rng.integers(2**40, 2**44)) + 5,
        c=2 * int(rng.integers(10**6, 10**9)) + 1,
        w=int(rng.integers(10**5, SIX_DIGITS)),
        low=low,
        high=high,
        q=2 * int(rng.integers(10_000, 25_000)) + 1,
        first_seed=int(rng.integers(10**5, 9 * 10**5)),
        outputs=x[1:-1],
        box=box | {"previous": x[0], "next": x[-1]},
    )


def _black_box(rng: Generator) -> tuple[dict[str, int], list[int]]:
    from sympy import nextprime  # slow to load

    # Well short of a power of two, so that its top bits are plainly biased.
    m = int(nextprime(int(rng.uniform(0.6, 0.8) * 2 ** int(rng.integers(30, 35)))))
    k, (a, b, c) = int(rng.integers(3, 13)), rng.integers(10**6, m, 3).tolist()
    x = rng.integers(m, size=k).tolist()
    while len(x) < k + SHOWN + 2:
        x.append((a * x[-1] + b * x[-k] + c) % m)
    return {"k": k, "m": m, "a": a, "b": b, "c": c}, x[k:]


def _congruential(v: Variant, seed: int, count: int) -> list[int]:
    return generators.LCG(v["a"], v["c"], MODULUS, seed).raw(count).tolist()


def _middle_square(v: Variant, seed: int, count: int) -> list[int]:
    def step(x: int) -> int:
        return (x * x // 1000 + v["w"]) % SIX_DIGITS

    return generators.from_function(step, seed, SIX_DIGITS).raw(count).tolist()


def _generates(
    right: Callable[[Variant, int, int], list[int]], seeds: range, count: int
) -> Callable[[Function, Variant, Generator], None]:
    """Return a judge that tries a generator from twenty of these seeds."""

    def judge(answer: Function, v: Variant, rng: Generator) -> None:
        cases = [(seed, count) for seed in rng.integers(seeds.start, seeds.stop, 20).tolist()]
        for (seed, _), given in zip(cases, answer.each(cases), strict=True):
            due = right(v, seed, count)
            require(len(given) == count, f"Asked for {count} outputs, it gives {len(given)}.")
            require(given[1:] != due[:-1] or count == 1, "The first output is x1, not the seed.")
            require(given[0] == due[0], "For some seeds, even the first output is wrong.")
            require(given == due, "It starts right, and then goes wrong.")

    return judge


def _field(v: Variant, values: Sequence[int]) -> tuple[list[int], int]:
    return [value >> v["low"] for value in values], v["high"] - v["low"] + 1


def _monobit(v: Variant, values: Sequence[int]) -> float:
    return randomness.monobit(*_field(v, values)).pvalue


def _runs(v: Variant, values: Sequence[int]) -> float:
    return randomness.runs(*_field(v, values)).pvalue


def _order(v: Variant, values: Sequence[int]) -> float:
    return randomness.order(np.array(values) % v["q"], 4).pvalue


def _tests(
    right: Callable[[Variant, Sequence[int]], float], samples: Samples
) -> Callable[[Function, Variant, Generator], None]:
    """Return a judge that compares p-values on these samples, and on a few ordinary ones."""

    def judge(answer: Function, v: Variant, rng: Generator) -> None:
        ordinary, special = _ordinary(v, rng)[:3], samples(v, rng)
        for cases, kind in [(ordinary, "ordinary samples"), (special, "some of these samples")]:
            for values, given in zip(cases, answer.each((x,) for x in cases), strict=True):
                due = right(v, values)
                require(given or not 0 < due < 1e-12, "It gives 0 for a p-value that is only tiny.")
                require(math.isclose(given, due, rel_tol=6e-4), f"Its p-value is wrong on {kind}.")

    return judge


def _ordinary(_: Variant, rng: Generator) -> list[list[int]]:
    return [rng.integers(MODULUS, size=4 * n).tolist() for n in rng.integers(500, 700, 12)]


def _from_bits(v: Variant, bits: Iterable[int], rng: Generator) -> list[int]:
    """Return values whose fields hold these bits, and whose other bits are random."""
    width, text = v["high"] - v["low"] + 1, "".join(map(str, bits))
    fields = [int(text[i : i + width], 2) for i in range(0, len(text) - width + 1, width)]
    others = rng.integers(MODULUS, size=len(fields)) & ~((2**width - 1) << v["low"])
    return (others | np.array(fields) << v["low"]).tolist()


def _with_ones(shares: Sequence[float], v: Variant, rng: Generator) -> list[list[int]]:
    return [_from_bits(v, rng.permutation(np.arange(4000) < 4000 * p) * 1, rng) for p in shares]


def _changing(v: Variant, rng: Generator) -> list[list[int]]:
    return [_from_bits(v, np.cumsum(rng.random(4000) < p) % 2, rng) for p in (0.4, 0.45, 0.6)]


def _uneven(_: Variant, rng: Generator) -> list[list[int]]:
    return [rng.integers(MODULUS, size=2000 + spare).tolist() for spare in (1, 2, 3)]


def _lopsided(v: Variant, rng: Generator) -> list[list[int]]:
    """Return a sample in which some orderings never occur, and one that is full of ties."""
    rows = rng.integers(v["q"], size=(130, 4))
    rows[:, :2].sort(axis=1)
    return [rows.ravel().tolist(), rng.integers(12, size=600).tolist()]


def _table_row(
    name: str,
    generator: Callable[[Variant, int, int], list[int]],
    table: dict[str, tuple[float, ...]],
    v: Variant,
    _: Generator,
) -> None:
    runs = [generator(v, v["first_seed"] + i, 1000) for i in range(100)]
    for given, test in zip(table[name], (_monobit, _runs, _order), strict=True):
        due = np.mean([test(v, values) for values in runs])
        require(abs(given - due) <= 1e-4, f"The mean for the {test.__name__[1:]} test is wrong.")


def _finds(keys: Sequence[str], answer: dict[str, int], v: Variant, _: Generator) -> None:
    for key in keys:
        require(answer[key] == v["box"][key], f'"{key}" is wrong, or is missing.')


_OWN = ("coursekit",)
_TEST = "list(range(10**9, 10**12, 10**9 + 7))"

QUESTIONS = [
    Question(
        "A congruential generator",
        [
            Part(3, "The first output, from small seeds", _generates(_congruential, range(99), 1)),
            Part(
                5,
                "A thousand exact outputs, from any seed below the modulus",
                _generates(_congruential, range(MODULUS), 1000),
            ),
        ],
        name="congruential",
        like=[0],
        example="1, 5",
        without=_OWN,
    ),
    Question(
        "Middle-square, with a push",
        [
            Part(
                3,
                "The first output, from seeds whose square has twelve digits",
                _generates(_middle_square, range(400_000, SIX_DIGITS), 1),
            ),
            Part(
                5,
                "A thousand outputs, from seeds whose square has fewer",
                _generates(_middle_square, range(3000), 1000),
            ),
        ],
        name="middle_square",
        like=[0],
        example="123456, 5",
        without=_OWN,
    ),
    Question(
        "The monobit test",
        [
            Part(7, "Its p-value on ordinary samples", _tests(_monobit, _ordinary)),
            Part(
                3,
                "Also on biased ones, where the p-value may be 1e-100, which is not 0",
                _tests(_monobit, partial(_with_ones, (0.34, 0.42, 0.6))),
            ),
        ],
        name="monobit",
        example=_TEST,
        without=_OWN,
    ),
    Question(
        "The runs test",
        [
            Part(6, "Its p-value on ordinary samples", _tests(_runs, _ordinary)),
            Part(3, "Also where the p-value is tiny, which is not 0", _tests(_runs, _changing)),
            Part(
                3,
                "Also with too many ones or zeros, on both sides of the threshold",
                _tests(_runs, partial(_with_ones, (0, 0.46, 0.476, 0.524, 0.54, 1))),
            ),
        ],
        name="runs",
        example=_TEST,
        without=_OWN,
    ),
    Question(
        "The order test",
        [
            Part(6, "Its p-value on ordinary samples", _tests(_order, _ordinary)),
            Part(2, "Also when values are left over at the end", _tests(_order, _uneven)),
            Part(4, "Also with ties, or orderings that never occur", _tests(_order, _lopsided)),
        ],
        name="order",
        example=_TEST,
        without=_OWN,
    ),
    Question(
        "A hundred seeds",
        [
            Part(
                4,
                f"The three means for {name}, each within 0.0001",
                partial(_table_row, name, generator),
            )
            for name, generator in [
                ("congruential", _congruential),
                ("middle-square", _middle_square),
            ]
        ],
        name="table",
        like={"congruential": (0.0, 0.0, 0.0), "middle-square": (0.0, 0.0, 0.0)},
    ),
    Question(
        "Reading the p-values",
        [
            Part(4, "Six labelled histograms, and the number of rejections at 1% in each"),
            Part(4, "What a perfect source would give, and how far chance can move that"),
            Part(4, "A verdict on each generator, with a cause for each departure"),
        ],
    ),
    Question(
        "Opening the box",
        [
            Part(7, "Both k and m", partial(_finds, "km")),
            Part(5, "Both a and b", partial(_finds, "ab")),
            Part(2, "The increment c", partial(_finds, "c")),
        ],
        name="box",
        like=dict.fromkeys("kmabc", 0),
    ),
    Question(
        "Its future and its past",
        [
            Part(2, "The output after the last one shown", partial(_finds, ["next"])),
            Part(4, "The output before the first one shown", partial(_finds, ["previous"])),
        ],
        name="neighbours",
        like={"next": 0, "previous": 0},
    ),
    Question(
        "A verdict on the box",
        [
            Part(4, "The share of ones in each bit, with the cause of any bias"),
            Part(3, "Why the determinants are multiples of m, and only for the right k"),
            Part(3, "What passing the three tests shows, and a use for which the box is unfit"),
        ],
    ),
]
