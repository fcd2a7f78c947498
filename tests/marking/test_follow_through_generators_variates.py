"""One mistake costs one question, and a wrong answer does not make a later question easier.

Each case changes the reference solution. The cases are model-labelled.
"""

import functools
import itertools

import numpy as np
import pytest

from tests.support.classes import Trial
from tools.solve import solution

trial_of = functools.cache(Trial)
sweep = pytest.mark.sweep


def marked(name, changes, only, number=0):
    """Return the points of each part, after each (old, new) change to the reference solution."""
    trial = trial_of(name, number)
    source = solution(name, trial.variant)
    if name == "generators" and "table" not in only:
        changes = [*changes, ("range(100)", "range(1)")]  # the table is the slowest statement
    for old, new in changes:
        assert old in source
        source = source.replace(old, new, 1)
    points = trial.points(trial.run(source), list(only))
    outcomes = list(itertools.chain(*trial.outcomes))
    assert not [each for each in outcomes if each.doubt or each.points is None]
    return points


def case(label, changes, marks=(), **points):
    return pytest.param(changes, points, id=label, marks=marks)


def before(line, code):
    """Return the change that inserts code, which can replace an earlier answer."""
    return line, f"{code}\n{line}"


def field(high, low):
    return "np.arange(HIGH, LOW - 1, -1)", f"np.arange({high}, {low} - 1, -1)"


NARROW = field("HIGH", "LOW + 1")
ONE_SIDED = ("return math.erfc(", "return 0.5 * math.erfc(")  # each use changes one more test
NO_FIRST_RUN = ("1 + (bits[1:]", "0 + (bits[1:]")
NO_INCREMENT = ("(A * x + C) % 2**48", "A * x % 2**48")
SEED_FIRST = ("    return outputs", "    return [seed, *outputs[:-1]]")
UNPADDED = before(
    "def monobit",
    "def field_bits(values):\n"
    "    fields = [(x >> LOW) % 2 ** (HIGH - LOW + 1) for x in values]\n"
    "    return np.array([int(bit) for x in fields for bit in bin(x)[2:]])",
)
ALL_RUNS, NO_RUNS = [6, 3, 3], [0, 0, 0]


def own_box(**numbers):
    entries = ", ".join(f"{key!r}: {value}" for key, value in numbers.items())
    return "box = crack(OUTPUTS)", f"box = crack(OUTPUTS)\nbox |= {{{entries}}}"


def own_functions(code):
    return before("def mean_pvalues", code)


GENERATORS = [
    case("a narrow field", [NARROW], monobit=[0, 0], runs=ALL_RUNS),
    *(
        case(f"field {high} to {low}", [field(high, low)], sweep, monobit=[0, 0], runs=ALL_RUNS)
        for high, low in [
            *itertools.product(["HIGH - 1", "HIGH + 1"], ["LOW - 1", "LOW", "LOW + 1"]),
            ("HIGH", "LOW - 1"),
            ("HIGH - LOW", "0"),  # no shift
            ("47", "LOW"),  # no mask
            ("47 - LOW", "47 - HIGH"),  # the bits are counted from the left
        ]
    ),
    case("one-sided in both", [ONE_SIDED] * 2, monobit=[0, 0], runs=ALL_RUNS),
    case("field, and monobit one-sided", [NARROW, ONE_SIDED], monobit=[0, 0], runs=ALL_RUNS),
    case(
        "field, and a wrong generator",
        [NARROW, SEED_FIRST],
        congruential=[0, 0],
        monobit=[0, 0],
        runs=ALL_RUNS,
    ),
    case("field, and a miscount", [NARROW, NO_FIRST_RUN], monobit=[0, 0], runs=NO_RUNS),
    case(
        "field, and no threshold",
        [NARROW, (">= 2 / math.sqrt(n)", ">= 0.5")],
        monobit=[0, 0],
        runs=[6, 3, 0],
    ),
    case("a field of one bit", [field("LOW", "LOW")], monobit=[0, 0], runs=NO_RUNS),
    case(
        "constant tests",
        [own_functions("monobit = runs = lambda values: 0.0")],
        monobit=[0, 0],
        runs=NO_RUNS,
    ),
    case("table: field", [NARROW], sweep, monobit=[0, 0], runs=ALL_RUNS, table=[4, 4]),
    case("table: unpadded", [UNPADDED], sweep, monobit=[0, 0], runs=NO_RUNS, table=[4, 4]),
    case("table: no increment", [NO_INCREMENT], sweep, congruential=[0, 0], table=[4, 4]),
    case("table: seed first", [SEED_FIRST], sweep, congruential=[0, 0], table=[4, 4]),
    case(
        "table: square padded on the right",
        [('f"{x * x:012d}"', "str(x * x).ljust(12, '0')")],
        sweep,
        middle_square=[3, 0],
        table=[4, 4],
    ),
    case("table: order", [("statistic, 23", "statistic, 24")], sweep, order=[0] * 3, table=[4, 4]),
    case(
        "table: one generator fails later",
        [NO_INCREMENT, before("def determinant", "middle_square = lambda *_: 1 / 0")],
        sweep,
        congruential=[0, 0],
        middle_square=[0, 0],
        table=[4, 4],
    ),
    case(
        "table: field, and wrong seeds",
        [NARROW, ("+ i, 1000)", "+ i + 1, 1000)")],
        sweep,
        monobit=[0, 0],
        runs=ALL_RUNS,
        table=[0, 0],
    ),
    *(
        case(
            f"table: every test gives {pvalue}",
            [own_functions(f"monobit = runs = order = lambda x: {pvalue}")],
            sweep,
            monobit=[0, 0],
            runs=NO_RUNS,
            order=[0, 0, 0],
            table=[0, 0],
        )
        for pvalue in ("0.0", "0.5", "0.5 + x[0] % 100 / 10**4")
    ),
    *(
        case(
            f"table: the generators give {outputs}",
            [own_functions(f"congruential = middle_square = lambda seed, n: {outputs}")],
            sweep,
            congruential=[0, 0],
            middle_square=[0, 0],
            table=[0, 0],
        )
        for outputs in ("[0] * n", "[seed << LOW] * n", "list(range(n))", "[seed] * 4")
    ),
    case("box: c", [("- b * x[0]) % m", "- b * x[1]) % m")], box=[7, 5, 0], neighbours=[2, 4]),
    case("box: k", [own_box(k="box['k'] + 1")], box=[0, 5, 2], neighbours=[2, 4]),
    case("box: swapped", [own_box(a="box['b']", b="box['a']")], box=[7, 0, 2], neighbours=[2, 4]),
    case("box: m squared", [own_box(m="box['m'] ** 2")], box=[0, 5, 2], neighbours=[2, 4]),
    case(
        "box: c, and a wrong index",
        [own_box(c=5), ("(x[k - 1] - a * x[k - 2]", "(x[k] - a * x[k - 1]")],
        box=[7, 5, 0],
        neighbours=[2, 0],
    ),
    case("box: a = b = 1", [own_box(a=1, b=1, c=0)], box=[7, 0, 0], neighbours=[0, 0]),
    case("box: m = 1", [own_box(m=1)], box=[0, 5, 2], neighbours=[0, 0]),
    case(
        "box: zeros",
        [own_box(a=0, b=0, c=0), ("either_side(OUTPUTS, **box)", "0, 0")],
        box=[7, 0, 0],
        neighbours=[0, 0],
    ),
    case(
        "box: invented",
        [own_box(m=2**61 - 1, a=12345, b=67890, c=1)],
        box=[0, 0, 0],
        neighbours=[0, 0],
    ),
]


def constant_times(ratio):
    return before("def density", f"constant *= {ratio}")


def heights(height):
    return "[height(left, right) for", f"[{height} for"


NO_CUT = ("(1 - math.exp(-R * (B - A)))", "1")
EQUAL_STEPS = ("best_edges(6)", "np.linspace(0, B, 7).tolist()")
MIDPOINTS = heights("density((left + right) / 2)")
THREE_UNIFORMS = (
    "(area - areas[step]) / heights[step]",
    "rng.random() * (edges[step + 1] - edges[step])",
)
NO_OFFSET = ("(count + OFFSET) ** POWER", "count**POWER")
SHIFTED = ("return first, cdf", "return first + 1, cdf")
NO_LOWER_TAIL = ("cdf[first : last + 1]", "[x - cdf[first - 1] for x in cdf[first : last + 1]]")
NO_LOOPS = [("while cdf <= u and", "while False and"), ("while k > 0 and", "while False and")]
FOLLOWED = {"constant": [0], "inverse": [7, 7], "staircase": [4, 6]}

VARIATES = [
    case("constant: no cut at b", [NO_CUT], **FOLLOWED),
    *(case(f"constant times {x}", [constant_times(x)], **FOLLOWED) for x in (0.5, 1.001, 1.5)),
    case("constant: rising area", [("A ** (P + 1) / (P + 1)", "A**P / (P + 1)")], **FOLLOWED),
    case(
        "constant: the integral of the power",
        [("(P + 1) / (P + 1)", "(P + 1) / P"), ("((P + 1) * area)", "(P * area)")],
        **FOLLOWED,
    ),
    case(
        "constant: the integral of the exponential",
        [("(B - A))) / R)", "(B - A))) / (2 * R))"), ("1 - R * (area", "1 - 2 * R * (area")],
        **FOLLOWED,
    ),
    case(
        "constant, and a root", [NO_CUT, ("(1 / (P + 1))", "(1 / P)")], constant=[0], inverse=[0, 7]
    ),
    case("constant, and a sign", [NO_CUT, ("A - math", "A + math")], constant=[0], inverse=[7, 0]),
    case(
        "constant, and equal steps",
        [constant_times(0.5), EQUAL_STEPS],
        constant=[0],
        staircase=[4, 0],
    ),
    case(
        "constant, and midpoints", [constant_times(0.5), MIDPOINTS], constant=[0], staircase=[0, 0]
    ),
    *(
        case(
            f"constant times {x}, and trivial answers",
            [constant_times(x), before("def alias_table", "inverse = lambda u: A")],
            constant=[0],
            inverse=[0, 0],
        )
        for x in (0, 1e-5, 1e5)
    ),
    case("equal steps", [EQUAL_STEPS], sweep, staircase=[4, 0], by_rejection=[7, 5]),
    case("midpoints", [MIDPOINTS], staircase=[0, 0], by_rejection=[7, 5]),
    case(
        "left edges",
        [heights("density(left) + 1e-9")],
        sweep,
        staircase=[0, 0],
        by_rejection=[7, 5],
    ),
    case(
        "the peak is missed",
        [heights("max(density(left), density(right))")],
        sweep,
        staircase=[0, 0],
        by_rejection=[7, 5],
    ),
    case(
        "constant, midpoints and rejection",
        [constant_times(0.5), MIDPOINTS],
        sweep,
        constant=[0],
        staircase=[0, 0],
        by_rejection=[7, 5],
    ),
    case(
        "equal steps, three uniforms",
        [EQUAL_STEPS, THREE_UNIFORMS],
        sweep,
        staircase=[4, 0],
        by_rejection=[7, 0],
    ),
    case(
        "midpoints, three uniforms",
        [MIDPOINTS, THREE_UNIFORMS],
        sweep,
        staircase=[0, 0],
        by_rejection=[7, 0],
    ),
    case(
        "midpoints, and a wrong test",
        [MIDPOINTS, ("< density(x)", "< 1.5 * density(x)")],
        sweep,
        staircase=[0, 0],
        by_rejection=[0, 0],
    ),
    case("one step", [("best_edges(6)", "[0, B]")], sweep, staircase=[4, 0], by_rejection=[7, 0]),
    case("a flat staircase", [heights("density(A)")], sweep, staircase=[4, 0], by_rejection=[7, 0]),
    case("a very low staircase", [heights("1e-6")], sweep, staircase=[0, 0], by_rejection=[0, 0]),
    *(
        case(
            f"a staircase that is declared {x} times as high",
            [THREE_UNIFORMS, ("(edges, heights)", f"(edges, [{x} * h for h in heights])")],
            sweep,
            staircase=[4, 0],
            by_rejection=[7, 0],
        )
        for x in (1.4, 1.5, 100)
    ),
    case("alias: no offset", [NO_OFFSET], alias_table=[0, 0], word=[8]),
    case(
        "alias: the donor",
        [("-= 1 - level[short]", "-= level[short]")],
        alias_table=[0, 0],
        word=[8],
    ),
    case(
        "alias: no offset, and the wrong uniform",
        [NO_OFFSET, ("rest < word_thresholds", "u < word_thresholds")],
        alias_table=[0, 0],
        word=[0],
    ),
    *(
        case(
            f"alias: the table {table}",
            [
                ("return level, aliases", f"return {table}"),
                before("def mass", "word = lambda u: int(12 * u)"),
            ],
            alias_table=[0, 0],
            word=[0],
        )
        for table in ("[1] * n, [0] * n", "[0.5] * n, [*range(1, n), 0]", "[1], [0]")
    ),
    case("poisson: shifted", [SHIFTED], poisson_table=[0, 0], poisson=[4, 4]),
    case("poisson: no lower tail", [NO_LOWER_TAIL], poisson_table=[0, 0], poisson=[4, 4]),
    case(
        "poisson: a short table, and no loops",
        [("1e-6), bisect", "1e-4), bisect"), *NO_LOOPS],
        poisson_table=[5, 0],
        poisson=[4, 0],
    ),
    *(
        case(
            f"poisson: shifted, and no {old}",
            [SHIFTED, (old, new)],
            poisson_table=[0, 0],
            poisson=[4, 0],
        )
        for old, new in NO_LOOPS
    ),
    case(
        "poisson: shifted twice",
        [SHIFTED, ("    return k\n", "    return k + 1\n")],
        poisson_table=[0, 0],
        poisson=[0, 0],
    ),
    case(
        "poisson: a table from 0 to 1, and no loops",
        [("cdf[first : last + 1]", "[0, *cdf[first : last + 1], 1]"), *NO_LOOPS],
        poisson_table=[0, 0],
        poisson=[4, 0],
    ),
    case(
        "poisson: one entry",
        [("first, cdf[first : last + 1]", "int(MEAN), [1.0]"), *NO_LOOPS],
        poisson_table=[0, 0],
        poisson=[0, 0],
    ),
]


@pytest.mark.parametrize(("changes", "points"), GENERATORS)
def test_generators(changes, points):
    assert marked("generators", changes, points) == points


@pytest.mark.parametrize(("changes", "points"), VARIATES)
def test_variates(changes, points):
    assert marked("variates", changes, points) == points


@sweep
@pytest.mark.parametrize("number", range(1, 6))
@pytest.mark.parametrize(
    ("name", "changes", "lost"),
    [
        ("generators", [NARROW, own_box(c=5)], {"monobit": [0, 0], "box": [7, 5, 0]}),
        (
            "variates",
            [NO_CUT, MIDPOINTS, NO_OFFSET, SHIFTED],
            {"constant": [0], "staircase": [0, 0], "alias_table": [0, 0], "poisson_table": [0, 0]},
        ),
    ],
)
def test_in_other_variants_each_mistake_costs_only_its_own_question(name, changes, lost, number):
    full = trial_of(name, number).full
    assert marked(name, changes, full, number) == full | lost


def test_only_the_followed_parts_are_recorded_as_followed():
    marked("variates", [constant_times(1.5)], ["constant", "staircase"])
    _, staircase = trial_of("variates", 0).outcomes
    assert [outcome.followed for outcome in staircase] == [False, True]


def test_a_neighbouring_field_is_not_followed_in_a_copied_notebook():
    other = trial_of("generators", 1).variant
    copied = ("(A * x + C)", f"({other['a']} * x + {other['c']})")
    points = marked("generators", [NARROW, copied], ["congruential", "monobit", "runs"])
    assert points["runs"] == NO_RUNS


def test_the_distant_field_of_another_variant_is_not_followed():
    v = trial_of("generators", 0).variant
    high, low = (17, 10) if v["low"] < 6 else (8, 1)
    assert marked("generators", [field(high, low)], ["monobit", "runs"])["runs"] == NO_RUNS


NUMBERS = ["0", "1", "-1", "10**18", "10**300", "-10**300", "..."]
# The earlier question, forms of an absurd answer with X for a number, and a wrong later answer.
ABSURD = [
    ("generators", "monobit", ["lambda x: X", "lambda x: X * sum(x)"], "runs = lambda x: 0.5"),
    (
        "generators",
        "congruential",
        ["lambda s, n: [X] * n", "lambda s, n: []"],
        "table = [[1] * 3] * 2",
    ),
    ("generators", "order", ["lambda x: X"], "table = [[0.3] * 3] * 2"),
    (
        "generators",
        "box",
        ["[X] * 5", "5, X, 7, 8, 9", "X, M, 7, 8, 9", "5, M, X, X, X"],
        "neighbours = 0, 0",
    ),
    ("variates", "constant", ["X", "1e-300 * X"], "inverse = lambda u: 0; staircase = [0, 1], [1]"),
    (
        "variates",
        "staircase",
        ["[X] * 3, [X] * 2", "[0, 1, X], [X, X]", "[X, 2, 3], [1, 1]", "[], [X]", "[X], []"],
        "by_rejection = lambda rng: 1 / 0",
    ),
    (
        "variates",
        "alias_table",
        [
            "lambda c: ([X] * 12, [X] * 12)",
            "lambda c: ([0.5] * 12, [X] * 12)",
            "lambda c: ([], [X])",
        ],
        "word = lambda u: int(12 * u)",
    ),
    (
        "variates",
        "poisson_table",
        ["lambda: (X, [0.5])", "lambda: (X, [])", "lambda: (0, [X] * 9000)"],
        "poisson = lambda u: 0",
    ),
]


@sweep
@pytest.mark.parametrize(("name", "earlier", "forms", "later"), ABSURD, ids=[x[1] for x in ABSURD])
def test_nothing_follows_from_an_absurd_answer_and_no_checker_fails(name, earlier, forms, later):
    trial = trial_of(name, 0)
    modulus = f"M = {trial.variant.get('box', {}).get('m')}"
    for form, number in itertools.product(forms, NUMBERS):
        trial.points(trial.run(modulus, f"{earlier} = {form.replace('X', number)}", later))
        for outcome in itertools.chain(*trial.outcomes):
            assert outcome.points is not None, (form, number, outcome)
            assert (outcome.followed, outcome.doubt) == (False, ""), (form, number)


def test_the_variants_that_were_given_out_have_not_changed():
    v = trial_of("generators", 0).assignment.variant(np.random.default_rng(1))
    assert [v[key] for key in ("low", "high", "w", "first_seed")] == [4, 11, 468279, 539674]
    v = trial_of("variates", 0).assignment.variant(np.random.default_rng(1))
    assert [v[key] for key in ("p", "area", "budget", "mean")] == [1.77, 1.532, 3.13, 1449.5]
