"""A student's rehearsal finds what would cost points, and gives no marks."""

import json
import re

import pytest

from coursekit import cli
from coursekit.marking import rehearse
from coursekit.marking._sandbox import limits
from tests.support.classes import ROOT, Dice, code


@pytest.fixture
def course(tmp_path):
    return Dice(tmp_path, 1)


def test_right_and_wrong_answers_get_the_same_report(course, capsys):
    said = []
    for is_right in (True, False):
        path = course.hand_in("mine.ipynb", course.earning(101, is_right, is_right))
        before = path.read_bytes()
        assert cli.main(["rehearse", str(path)]) == 0
        assert (path.read_bytes(), list(course.inbox.iterdir())) == (before, [path])
        said.append(capsys.readouterr().out)
    assert said[0] == said[1]
    assert "right form: mean, roll.\nNo problem was found." in said[0]


@pytest.mark.parametrize("is_older", [False, True])
def test_an_untouched_handout_lacks_every_answer(course, is_older):
    notebook = course.handout(101)
    if is_older:
        del notebook["metadata"]["coursekit"]
    else:
        del notebook["cells"][Dice.ROLL]  # the question is still known
    assert rehearse(course.hand_in("mine.ipynb", notebook)).problems == (
        "`mean` has no answer.",
        "`roll` has no answer.",
        "Nothing is written under Answer 3.",
    )


def test_it_reports_what_the_students_computer_has_and_the_marker_lacks(course):
    notebook = course.solved(101)
    (data := course.folder / "my_data.txt").write_text("3")
    notebook["cells"][Dice.MEAN] = code(f"import pytest\nmean = int(open({str(data)!r}).read())", 7)
    notebook["cells"][Dice.ROLL]["source"] = "def roll(rng):\n    import yaml\n    return 1"
    notebook["cells"] += [
        code("import pandas, scipy.stats, sympy, simpy, matplotlib.pyplot as plt\nplt.title('x')"),
        code("pandas.DataFrame({'a': [1]}).to_csv('mine.csv')\nx = open('mine.csv').read()"),
    ]
    problems = rehearse(course.hand_in("mine.ipynb", notebook)).problems
    assert len(problems) == 4
    assert re.match(r"In cell \[7\]: `import pytest` .* pytest is not available", problems[0])
    assert "files other than the notebook are not available" in problems[1]
    assert problems[2] == "`mean` has no answer."
    assert "the package yaml is not available" in problems[3]


def test_it_reports_slow_cells_wrong_forms_and_later_versions(course, monkeypatch):
    monkeypatch.setattr(limits, "SECONDS", 4.5)
    notebook = course.solved(101)
    notebook["cells"][Dice.MEAN]["source"] = "mean = 'three'"
    notebook["cells"] += [
        code("import time\ntime.sleep(2)", 9),
        code("def roll(rng):\n    return 1"),
    ]
    slow, form, later = rehearse(course.hand_in("mine.ipynb", notebook)).problems
    assert slow.startswith("In cell [9]: `time.sleep(2)` is slow.")
    assert "should be one finite number" in form
    assert "Only the one at its own cell is marked" in later


def test_the_handouts_instructions_work_and_may_be_left_in_the_notebook(course, monkeypatch):
    notebook = course.solved(101)
    rules = "".join(notebook["cells"][1]["source"])
    assert all(package in rules for package in limits.PACKAGES)
    lines = re.search(r"```python\n(.*?)```", rules, re.DOTALL)[1]
    notebook["cells"] += [code(lines), code(lines.replace('rehearse("', 'report = rehearse("'))]
    course.hand_in("dice_101_student_101x.ipynb", notebook)
    monkeypatch.chdir(course.inbox)
    exec(notebook["cells"][-1]["source"], names := {})
    assert names["report"].problems == ()
    assert course.mark()["101"].automatic == 6
    assert "Statements that failed" not in course.feedback(101)


def test_the_handouts_imports_come_first_as_they_do_for_the_marker(course):
    notebook = course.solved(101)
    notebook["cells"].append(notebook["cells"].pop(2))
    notebook["cells"].insert(2, code("try:\n    np\nexcept NameError:\n    1 / 0"))
    assert rehearse(course.hand_in("mine.ipynb", notebook)).problems == ()


def test_another_file_is_refused(course):
    with pytest.raises(ValueError, match="is not the handout"):
        rehearse(ROOT / "notebooks/00_start_here.ipynb")
    with pytest.raises(ValueError, match="damaged or cut short"):
        rehearse(course.hand_in("a.ipynb", json.dumps(course.handout(101)).encode()[:99]))
