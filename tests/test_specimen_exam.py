"""The specimen paper: its answers are right, its points add up, and it gives away no question."""

import re
from pathlib import Path

import nbformat
import numpy as np
from scipy import stats

from coursekit import marking, queues
from tests.support.exam_oracles import Scripted, lcg_states, mm1_mean, period, run

CELLS = nbformat.read(Path(__file__).parents[1] / "notebooks/specimen_exam.ipynb", 4).cells
TEXT = "\n".join(cell.source for cell in CELLS if cell.cell_type == "markdown")
QUESTIONS = [each.split("<details>") for each in TEXT.split("## Question ")[1:]]


def results(number):
    """Return the numbers that a worked answer gives in bold."""
    bold = re.findall(r"\*\*([\d., ]+)%?\*\*", QUESTIONS[number - 1][1])
    return [float(x) for numbers in bold for x in numbers.split(",")]


def test_question_1():
    longest = max(period(a, 0, 64, 1) for a in range(64))
    assert results(1) == [*lcg_states(13, 0, 64, 4, 4), period(13, 0, 64, 4), longest]


def test_question_2():
    test = stats.kstest([0.41, 0.12, 0.56, 0.35, 0.48], "uniform")
    assert np.allclose(results(2), [test.statistic])
    assert round(stats.kstwo.ppf(0.95, 5), 3) == 0.563


def test_question_3():
    code = re.search(r"```python\n(.*)```", QUESTIONS[2][0], re.DOTALL)[1]
    faulty, right = run(code)["draw"], run(code, ("0.4, 0.3", "0.5, 0.8"))["draw"]
    real = np.bincount([faulty(Scripted(u)) for u in np.arange(0.005, 1, 0.01)]) / 100
    assert results(3) == [*real, *(right(Scripted(u)) for u in (0.45, 0.75, 0.85))]


def test_question_4():
    x = np.linspace(0, 20, 2001)
    ratio = stats.gamma.pdf(x, 3) / stats.expon.pdf(x, scale=3)
    c = ratio.max()
    assert np.allclose(results(4), [c, ratio[100] / c, 1000 * c], rtol=2e-4)


def test_question_5():
    trace = queues.replay(np.arange(0, 100, 10), [7] * 10)
    sojourns = trace.departures - trace.arrivals
    expected = [sojourns.mean(), sojourns.sum() / 100, 7 * mm1_mean(0.7)]
    assert np.allclose(results(5), expected, rtol=3e-4)


def test_question_6():
    [cell] = (cell for cell in CELLS if cell.cell_type == "code")
    centres = np.array(run("\n".join(re.findall("(?m)^centres.*", cell.source)))["centres"])
    assert results(6) == [100 * np.mean(abs(centres - 9) < 1), 20 * 0.05]
    assert np.sum(centres < 8) == 7


def test_the_points_add_up():
    def points(text):
        return sum(map(int, re.findall(r"\*\((\d+) points?\)\*", text)))

    totals = [int(re.search(r"\((\d+) points\)", statement)[1]) for statement, _ in QUESTIONS]
    assert [(points(text), points(answer)) for text, answer in QUESTIONS] == [
        (x, x) for x in totals
    ]
    assert sum(totals) == 60


def test_no_notebook_has_a_question_of_the_bank():
    notebooks = Path(__file__).parents[1].glob("notebooks/**/*.ipynb")
    cells = (cell for path in notebooks for cell in nbformat.read(path, 4).cells)
    public = " ".join(" ".join(cell.source for cell in cells).split())
    for name, question in marking.read_questions().items():
        texts = [question.text, *(task.text for task in question.tasks)]
        pieces = (piece for text in texts for piece in re.split(r"<<\w+>>", text))
        long = [piece for each in pieces if len(piece := " ".join(each.split())) > 70]
        assert [piece for piece in long if piece in public] == [], name
