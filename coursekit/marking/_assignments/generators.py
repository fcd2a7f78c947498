"""The checkers of the `generators` assignment.

The student writes two generators and three statistical tests, and then finds the parameters of an
unknown generator, which is called the black box.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from coursekit import generators, randomness
from coursekit.marking import Function, Part, Question, Wrong, require

MODULUS = 2**48
SIX_DIGITS = 10**6
SHOWN = 1000  # the number of outputs of the black box that the student sees
# The lowest and the highest bit of each field that a variant can have.
FIELDS = [(low, high) for low in range(1, 11) for high in range(low + 5, 18)]
Samples: TypeAlias = Callable[["Variant", Generator], list[list[int]]]
Outputs: TypeAlias = Callable[["Variant", int, int], list[int]]  # its arguments: v, seed, count
Mistakes: TypeAlias = Mapping[str, Any]  # the student's earlier wrong answers, by name


class FollowThrough(TypedDict, total=False):
    """The keys that a variant has only while follow-through marks are being checked."""

    is_one_sided: bool  # whether the student's monobit gives half of the p-value
    own_functions: Mapping[str, Function]  # the student's wrong generators and tests, by name
    own_box: dict[str, int]


class Variant(FollowThrough):
    """One student's constants. Most have the names that the handout's statements use."""

    a: int
    c: int
    w: int
    low: int
    high: int
    q: int
    first_seed: int
    outputs: list[int]
    box: dict[str, int]  # k, m, a, b and c, and the outputs just before and after `outputs`


def variant(rng: Generator) -> Variant:
    """Draw one student's constants. All students have the same tasks."""
    low, high = FIELDS[rng.integers(len(FIELDS))]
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
    """Return the parameters of a black box, and SHOWN + 2 successive outputs."""
    from sympy import nextprime  # imported here because SymPy is slow to load

    # The modulus is well below a power of two, so that the outputs' top bits are clearly biased.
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
    right: Outputs, seeds: range, count: int
) -> Callable[[Function, Variant, Generator], None]:
    """Return a checker that runs the student's generator from twenty seeds in the range `seeds`."""

    def check(answer: Function, v: Variant, rng: Generator) -> None:
        cases = [(seed, count) for seed in rng.integers(seeds.start, seeds.stop, 20).tolist()]
        for (seed, _), given in zip(cases, answer.each(cases), strict=True):
            due = right(v, seed, count)
            require(len(given) == count, f"It returns {len(given)} outputs when count is {count}.")
            is_late = count > 1 and given[1:] == due[:-1]
            require(not is_late, "Your list starts with the seed. It should start with x1.")
            require(given[0] == due[0], "For some seeds, the first output is wrong.")
            require(given == due, "The first output is right, but a later output is wrong.")

    return check


def _field(v: Variant, values: Sequence[int]) -> tuple[list[int], int]:
    """Return the values shifted so that the field starts at bit 0, and the field's width."""
    return [value >> v["low"] for value in values], v["high"] - v["low"] + 1


def _monobit(v: Variant, values: Sequence[int]) -> float:
    return randomness.monobit(*_field(v, values)).pvalue


def _runs(v: Variant, values: Sequence[int]) -> float:
    return randomness.runs(*_field(v, values)).pvalue


def _order(v: Variant, values: Sequence[int]) -> float:
    return randomness.order(np.array([value % v["q"] for value in values]), 4).pvalue


def _tests(
    right: Callable[[Variant, Sequence[int]], float], samples: Samples
) -> Callable[[Function, Variant, Generator], None]:
    """Return a checker that compares p-values on these samples, and on three random samples."""

    def check(answer: Function, v: Variant, rng: Generator) -> None:
        ordinary, special = _ordinary(v, rng)[:3], samples(v, rng)
        scales = (1, 0.5) if v.get("is_one_sided") else (1,)
        for cases, kind in [(ordinary, "random samples"), (special, "some of these samples")]:
            for values, given in zip(cases, answer.each((x,) for x in cases), strict=True):
                due = right(v, values)
                is_tiny = 0 < due < 1e-12
                require(given or not is_tiny, "It returns 0 where the p-value is tiny but not 0.")
                is_right = any(math.isclose(given, due * each, rel_tol=6e-4) for each in scales)
                require(is_right, f"Your p-value is wrong for {kind}.")

    return check


def _ordinary(_: Variant, rng: Generator) -> list[list[int]]:
    return [rng.integers(MODULUS, size=4 * n).tolist() for n in rng.integers(500, 700, 12)]


def _from_bits(v: Variant, bits: Iterable[int], rng: Generator) -> list[int]:
    """Return values whose fields contain these bits, and whose other bits are random."""
    width, text = v["high"] - v["low"] + 1, "".join(map(str, bits))
    fields = [int(text[i : i + width], 2) for i in range(0, len(text) - width + 1, width)]
    others = rng.integers(MODULUS, size=len(fields)) & ~((2**width - 1) << v["low"])
    return (others | np.array(fields) << v["low"]).tolist()


def _with_ones(fractions: Sequence[float], v: Variant, rng: Generator) -> list[list[int]]:
    """Return a sample for each fraction, in which that fraction of the field's bits are ones."""
    return [_from_bits(v, rng.permutation(np.arange(4000) < 4000 * p) * 1, rng) for p in fractions]


def _changing(v: Variant, rng: Generator) -> list[list[int]]:
    """Return samples whose bits change too rarely or too often."""
    return [_from_bits(v, np.cumsum(rng.random(4000) < p) % 2, rng) for p in (0.4, 0.45, 0.6)]


def _uneven(_: Variant, rng: Generator) -> list[list[int]]:
    """Return samples whose lengths are not multiples of four."""
    return [rng.integers(MODULUS, size=2000 + spare).tolist() for spare in (1, 2, 3)]


def _lopsided(v: Variant, rng: Generator) -> list[list[int]]:
    """Return a sample in which some orderings never occur, and a sample with many ties."""
    rows = rng.integers(v["q"], size=(130, 4))
    rows[:, :2].sort(axis=1)
    return [rows.ravel().tolist(), rng.integers(12, size=600).tolist()]


_GENERATORS = {"congruential": _congruential, "middle_square": _middle_square}
_TESTS = {"monobit": _monobit, "runs": _runs, "order": _order}


def _pvalues(generator: str, v: Variant, own: Mapping[str, Function]) -> NDArray[np.float64]:
    """Return a row of 100 p-values for each test, using the student's functions in `own`."""
    cases = [(v["first_seed"] + i, 1000) for i in range(100)]
    if generator in own:
        samples = own[generator].each(cases)
        require(all(map(_can_be_tested, samples)), "The generator's outputs cannot be tested.")
        require(any(len(set(x)) > 10 for x in samples), "The generator's outputs hardly vary.")
    else:
        samples = [_GENERATORS[generator](v, *case) for case in cases]
    rows = [
        own[name].each((x,) for x in samples) if name in own else [test(v, x) for x in samples]
        for name, test in _TESTS.items()
    ]
    return np.array(rows, float)


def _can_be_tested(outputs: Sequence[int]) -> bool:
    return abs(len(outputs) - 1000) <= 10 and all(0 <= x < 2**64 for x in outputs)


def _table_row(name: str, table: dict[str, tuple[float, ...]], v: Variant, _: Generator) -> None:
    pvalues = _pvalues(name.replace("-", "_"), v, v.get("own_functions", {}))
    if "own_functions" in v:
        # If the p-values hardly vary, their means can be written down without any experiment.
        require(pvalues.std(axis=1).max() > 0.02, "The p-values hardly vary.")
    for test, given, due in zip(_TESTS, table[name], pvalues.mean(axis=1), strict=True):
        require(abs(given - due) <= 1e-4, f"The mean for the {test} test is wrong.")


def _finds(keys: Sequence[str], answer: dict[str, int], v: Variant, _: Generator) -> None:
    for key in keys:
        require(answer[key] == v["box"][key], f'"{key}" is wrong, or is missing.')


def _finds_neighbour(key: str, answer: dict[str, int], v: Variant, rng: Generator) -> None:
    if "own_box" not in v:
        _finds([key], answer, v, rng)
        return
    k, m, a, b, c = (v["own_box"][name] for name in "kmabc")
    require(0 <= answer[key] < m, f'"{key}" is not between 0 and m − 1.')
    if key == "next":
        x = [*v["outputs"], answer[key]]
    else:
        require(math.gcd(b, m) == 1, "This box does not determine the previous output.")
        x = [answer[key], *v["outputs"][:k]]
    require(x[-1] == (a * x[-2] + b * x[-1 - k] + c) % m, f'"{key}" does not fit your box.')


# Follow-through marks. Each function named `_with_own_...` returns the variant in which the
# student's earlier answers would be right, or None if no marks can follow from those answers.


def _with_own_field(v: Variant, mistakes: Mistakes, _: Generator) -> Variant | None:
    """Return a variant whose `runs` has the bit field and tail of the student's `monobit`."""
    if "monobit" not in mistakes or _is_copied(v, mistakes):
        return None
    # Each bit is 1 in slightly over half of these values, so any field has a moderate p-value.
    values = [MODULUS - 1] * 40 + [0] * 37
    pvalue = mistakes["monobit"](values)
    # A bit is in the student's field if setting it in the last value changes their p-value.
    changed = mistakes["monobit"].each(([*values[:-1], 2**bit],) for bit in range(48))
    bits = [bit for bit in range(48) if changed[bit] != pvalue]
    if not _is_plausible_field(v, bits):
        return None
    own = v.copy()
    own["low"], own["high"] = bits[0], bits[-1]
    own["is_one_sided"] = math.isclose(pvalue, _monobit(own, values) / 2, rel_tol=6e-4)
    return own


def _is_plausible_field(v: Variant, bits: Sequence[int]) -> bool:
    """Tell whether a student could have taken these bits for their own field, by mistake."""
    if len(bits) < 4 or bits[-1] - bits[0] + 1 != len(bits):
        return False
    is_off_by_one = abs(bits[0] - v["low"]) <= 1 and abs(bits[-1] - v["high"]) <= 1
    # A field that differs by more is accepted too, unless it could be another student's.
    return is_off_by_one or (bits[0], bits[-1]) not in FIELDS


def _is_copied(v: Variant, mistakes: Mistakes) -> bool:
    """Tell whether `congruential` has both constants of some other variant."""
    if "congruential" not in mistakes:
        return False
    try:
        from_zero, from_one = mistakes["congruential"].each([(0, 1), (1, 1)])
    except Wrong:
        return False
    if not len(from_zero) == len(from_one) == 1:
        return False
    a, c = from_one[0] - from_zero[0], from_zero[0]
    return a != v["a"] and c != v["c"] and 2**43 < a < 2**47 and 2 * 10**6 < c < 2 * 10**9


def _with_own_functions(v: Variant, mistakes: Mistakes, _: Generator) -> Variant:
    """Return a variant whose `table` is computed with the student's generators and tests."""
    own = v.copy()
    own["own_functions"] = mistakes
    return own


def _with_own_box(v: Variant, mistakes: Mistakes, _: Generator) -> Variant | None:
    """Return a variant whose `neighbours` are computed from the student's `box`."""
    if "box" not in mistakes or not _is_plausible_box(v, mistakes["box"]):
        return None
    own = v.copy()
    own["own_box"] = mistakes["box"]
    return own


def _is_plausible_box(v: Variant, box: dict[str, int]) -> bool:
    """Tell whether a wrong box is partly right, and leaves real work for the next question."""
    if not all(abs(number) < 2**128 for number in box.values()):  # a blank is NaN, which fails
        return False
    k, m, a, b = (box[name] for name in "kmab")
    if not (2 <= k <= 13 and m > 10**6):
        return False
    # An invented or copied box has neither a multiple of the modulus nor the two multipliers.
    is_partly_right = m % v["box"]["m"] == 0 or (a, b) == (v["box"]["a"], v["box"]["b"])
    return is_partly_right and all(1 < multiplier % m < m - 1 for multiplier in (a, b))


_OWN = ("coursekit",)  # the student must write their own functions, without this library
_TEST = "list(range(10**9, 10**12, 10**9 + 7))"  # the sample that `check_form` passes to a test

QUESTIONS = [
    Question(
        "A congruential generator",
        [
            Part(
                3,
                "The first output is right for small seeds",
                _generates(_congruential, range(99), 1),
            ),
            Part(
                5,
                "1,000 outputs are exactly right, for any seed below the modulus",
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
                "The first output is right for seeds whose square has twelve digits",
                _generates(_middle_square, range(400_000, SIX_DIGITS), 1),
            ),
            Part(
                5,
                "1,000 outputs are right for seeds whose square has fewer than twelve digits",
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
            Part(7, "The p-value is right for random samples", _tests(_monobit, _ordinary)),
            Part(
                3,
                "The p-value is also right for biased samples, where it may be as small as 1e-100",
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
            Part(6, "The p-value is right for random samples", _tests(_runs, _ordinary)),
            Part(
                3,
                "A very small p-value is computed correctly, and not rounded to 0",
                _tests(_runs, _changing),
            ),
            Part(
                3,
                "The p-value is also right for samples with extra ones or zeros, on both sides "
                "of the limit",
                _tests(_runs, partial(_with_ones, (0, 0.46, 0.476, 0.524, 0.54, 1))),
            ),
        ],
        name="runs",
        example=_TEST,
        without=_OWN,
        follow_through=_with_own_field,
    ),
    Question(
        "The order test",
        [
            Part(6, "The p-value is right for random samples", _tests(_order, _ordinary)),
            Part(
                2,
                "The p-value is also right when values are left over at the end",
                _tests(_order, _uneven),
            ),
            Part(
                4,
                "The p-value is also right when there are ties, or when some orderings never occur",
                _tests(_order, _lopsided),
            ),
        ],
        name="order",
        example=_TEST,
        without=_OWN,
    ),
    Question(
        "A hundred seeds",
        [
            Part(4, f"Each mean for {name} is right to within 0.0001", partial(_table_row, name))
            for name in ("congruential", "middle-square")
        ],
        name="table",
        like={"congruential": (0.0, 0.0, 0.0), "middle-square": (0.0, 0.0, 0.0)},
        follow_through=_with_own_functions,
    ),
    Question(
        "Reading the p-values",
        [
            Part(4, "Six labelled histograms, each with its number of p-values below 0.01"),
            Part(4, "What a perfect generator would give, and how large the sampling error is"),
            Part(4, "A conclusion about each generator, with the cause of each non-uniform result"),
        ],
    ),
    Question(
        "Opening the box",
        [
            Part(7, "Both k and m are right", partial(_finds, "km")),
            Part(5, "Both a and b are right", partial(_finds, "ab")),
            Part(2, "The increment c is right", partial(_finds, "c")),
        ],
        name="box",
        like=dict.fromkeys("kmabc", 0),
    ),
    Question(
        "Its future and its past",
        [
            Part(
                2, "The output after the last one shown is right", partial(_finds_neighbour, "next")
            ),
            Part(
                4,
                "The output before the first one shown is right",
                partial(_finds_neighbour, "previous"),
            ),
        ],
        name="neighbours",
        like={"next": 0, "previous": 0},
        follow_through=_with_own_box,
    ),
    Question(
        "A verdict on the box",
        [
            Part(4, "The fraction of ones in each bit position, with the cause of any bias"),
            Part(3, "Why the determinants are multiples of m, and why this needs the right k"),
            Part(3, "What the three tests can show, and a use for which the box is not suitable"),
        ],
    ),
]
