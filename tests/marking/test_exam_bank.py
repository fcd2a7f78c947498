"""The bank of exam questions: every number of every key, for 200 versions of each question."""

import re
from numbers import Real
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from coursekit.marking import read_questions
from coursekit.marking._authoring.exam_questions import BANK, load_question
from coursekit.marking._handouts.cells import PLACEHOLDER
from coursekit.marking._handouts.exams.tables import table
from coursekit.marking._handouts.exams.versions import choose_draws, shown, variant_of, with_numbers
from tests.support.exam_oracles import ORACLES

NAMES = sorted(path.stem for path in BANK.glob("*.py"))
SEED = "5eed"


def as_printed(value):
    """Return a value as a reader gets it from the page."""
    if isinstance(value, list):
        return list(map(as_printed, value))
    return float(shown("", value)) if isinstance(value, float) else value


def agrees(printed, right):
    """Tell whether a printed value is right to four digits. `...` stands for a table's label."""
    if isinstance(printed, list):
        return len(printed) == len(right) and all(map(agrees, printed, right))
    if isinstance(printed, Real):
        return printed == pytest.approx(
            right, rel=1e-7 if isinstance(printed, int) else 5.1e-4, abs=1e-9
        )
    return right is ... or printed == right


def names_in(question):
    """Return the names of the values on the paper, and of those that only the key has."""
    paper = {*PLACEHOLDER.findall(" ".join([question.text, *(x.text for x in question.tasks)]))}
    key = " ".join(step.text for task in question.tasks for step in task.steps)
    return paper, {*PLACEHOLDER.findall(key)} - paper


def paper_of(file, variant, axes):
    """Return all that a student can see: the printed numbers, the code and the figure."""
    seen = {name: as_printed(variant[name]) for name in names_in(file.question)[0]}
    code = re.search(r"```python\n(.*)```", with_numbers(file.question, variant).text, re.DOTALL)
    if file.figure:
        for artist in [*axes.lines, *axes.patches]:
            artist.remove()
        file.figure(axes, variant)
    return SimpleNamespace(**seen, code=code and code[1], axes=axes)


@pytest.mark.parametrize("name", NAMES)
def test_the_key_follows_from_the_paper_in_200_versions(name):
    file, axes = load_question(BANK / f"{name}.py"), Figure().add_subplot()
    on_paper, in_key = names_in(file.question)
    for draw in range(200):
        variant = variant_of(file, SEED, draw)
        right = ORACLES[name](paper_of(file, variant, axes))
        assert right.keys() == in_key
        wrong = {
            x: (variant[x], right[x]) for x in right if not agrees(as_printed(variant[x]), right[x])
        }
        assert not wrong, f"version {draw}"
        # The numbers that a student starts from are short, so that they can be typed quickly.
        given = " ".join(shown(x, variant[x]) for x in on_paper - {"bits"})
        assert not re.search(r"\.\d{4}|[1-9]\d{6}", given), f"version {draw}"


@pytest.mark.parametrize("name", NAMES)
def test_the_four_versions_differ_in_most_of_their_answers(name):
    file = load_question(BANK / f"{name}.py")
    variants = [variant_of(file, SEED, draw) for draw in choose_draws(file, SEED, 4)]
    in_key = names_in(file.question)[1]
    for first in range(4):
        for second in range(first):
            equal = [x for x in in_key if variants[first][x] == variants[second][x]]
            assert len(equal) <= len(in_key) / 2


def test_the_bank_covers_the_core_with_every_kind_of_question():
    questions = list(read_questions().values())
    assert len(questions) == len(ORACLES) >= 40
    for chapter in range(22):
        assert sum(max(each.chapters) == chapter for each in questions) >= 2
    assert sum(each.kind != "calculate" for each in questions) >= len(questions) / 3
    assert all(("```python" in each.text) == (each.kind == "debug") for each in questions)
    assert sum(bool(load_question(BANK / f"{name}.py").figure) for name in NAMES) >= 5
    assert all(each.points == each.minutes for each in questions)
    assert len({each.title for each in questions}) == len(questions)


def test_the_tables_have_the_published_values():
    # These values are from Abramowitz and Stegun, tables 26.1, 26.8 and 26.10.
    normal, chi_square, student = (table(name).rows for name in ("normal", "chi-square", "student"))
    assert (normal[20][0], normal[0][7], normal[20][7]) == ("1.9", "0.06", "0.9750")
    assert normal[11][1] == "0.8413"
    assert chi_square[4] == ["4", "0.297", "0.711", "9.488", "13.277"]
    assert chi_square[3][3] == "7.815"
    assert student[3] == ["3", "2.353", "3.182", "4.541", "5.841"]
    assert np.allclose(stats.chi2.cdf(float(chi_square[1][1]), 1), 0.01, atol=2e-4)
