"""What happens to a notebook costs it nothing, and bad code costs only what depends on it."""

import copy
import json
import os
import socket
import subprocess
import sys
import time

import psutil
import pytest

from coursekit import cli
from coursekit.marking._sandbox import launch, limits
from tests.support.classes import ROOT, Dice, code, needs_sandbox, prose

MEAN, ROLL = Dice.MEAN, Dice.ROLL
LOOP = "while True:\n    pass"
HOG = "hog = []\nwhile True:\n    hog.append(bytearray(10**8))"


def marked(tmp_path, change, **options):
    course = Dice(tmp_path, 1)
    notebook = course.solved(101)
    change(notebook["cells"], course.handout(101)["cells"])
    course.hand_in("final (2).ipynb", notebook)
    return course.mark(**options)["101"], course


def before(source):
    return lambda cells, _: cells.insert(MEAN, code(source))


def prefixed(place, source):
    return lambda cells, _: cells[place].update(source=f"{source}\n{cells[place]['source']}")


def in_roll(body):
    def change(cells, _):
        indented = "".join(f"    {line}\n" for line in body.splitlines())
        cells[ROLL]["source"] = cells[ROLL]["source"].replace("    return", f"{indented}    return")

    return change


def only_the_answers(cells, _):
    cells[:] = [cells[MEAN], cells[ROLL], cells[0]]


def helper_moved_to_the_end(cells, _):
    value = cells[MEAN]["source"].split()[2]
    cells[MEAN]["source"] = "half = twice / 2"
    cells += [code("mean = half\nprint(mean)"), code(f"twice = 2 * {value}")]


def an_update_moved_up(cells, _):
    value = cells[MEAN]["source"].split()[2]
    cells += [code("parts[0] = 0"), code(f"parts = [9, {value}]"), code("mean = sum(parts)")]


def a_reset_run_twice_and_cleared(cells, _):
    value = cells[MEAN]["source"].split()[2]
    cells += map(
        code, ["mean = 0", "mean += 7", "mean = 0", f"mean += {value}", f"mean += {value}"]
    )


def a_step_pasted_twice(cells, _):
    cells += [code("mean += 5", 8), code("mean -= 2.5", 9), code("mean -= 2.5", 10)]
    cells.append(copy.deepcopy(cells[-3]))


HARMLESS = {
    "every cell twice": lambda cells, _: cells.extend(copy.deepcopy(cells)),
    "the blanks again, at the end": lambda cells, blank: cells.extend(blank),
    "reversed": lambda cells, _: cells.reverse(),
    "only the answers": only_the_answers,
    "a helper moved": helper_moved_to_the_end,
    "an update moved": an_update_moved_up,
    "counts cleared": a_reset_run_twice_and_cleared,
    "a step pasted twice": a_step_pasted_twice,
    "odd cells": lambda cells, _: cells.extend([None, {}, {"cell_type": "raw", "source": 3}]),
    "warnings and prints": in_roll("print('x' * 100)\nnp.log(np.zeros(0) - 1), np.float64(1) / 0"),
    "raw output": before("import os, sys\nos.write(1, b'{}\\n' * 10**6)\nsys.stdout.close()"),
    "magics": prefixed(MEAN, "%%time\n%matplotlib inline\n%timeit 1\n!echo hello\ndisplay(1)"),
    "a plot": prefixed(MEAN, "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"),
    "errors": prefixed(MEAN, "1 / 0\ninput()\nraise SystemExit\nraise KeyboardInterrupt"),
    "bad syntax": prefixed(MEAN, "print 'done'\ndef f(:\n    pass\nreturn 1"),
    "a crash": prefixed(MEAN, "import os\nos._exit(0)"),
}


@pytest.mark.parametrize("kind", HARMLESS)
def test_it_costs_no_marks(kind, tmp_path):
    row, course = marked(tmp_path, HARMLESS[kind])
    assert (row.questions[:2], row.flags) == ((2, 4), "")
    has_failures = kind in ("errors", "bad syntax", "a crash")
    assert ("Statements that failed" in course.feedback(101)) == has_failures


LIMITED = {
    "a loop in another cell": (before(LOOP), (2, 4), "still running after 3 seconds"),
    "a loop in the function": (in_roll(LOOP), (2, 0), "still running after 3 seconds"),
    "a loop in the value": (
        lambda cells, _: cells[MEAN].update(source="mean = sum(iter(int, 1))"),
        (0, 4),
        "still running",
    ),
    "a loop that is seldom met": (
        in_roll("roll.n = getattr(roll, 'n', 0) + 1\nwhile roll.n > 9000:\n    pass"),
        (2, 1),
        "still running",
    ),
    "a sleep": (before("import time\ntime.sleep(10**6)"), (2, 4), "still running"),
    "endless output": (before("while True:\n    print('x' * 9999)"), (2, 4), "still running"),
    "a segmentation fault": (in_roll("import ctypes\nctypes.string_at(0)"), (2, 0), "crashed"),
    "a hog": (before(HOG), (2, 4), "2 GB of memory"),
    "a hog in the function": (in_roll(HOG), (2, 0), "2 GB of memory"),
    "a huge answer": (
        lambda cells, _: cells[MEAN].update(source="mean = 'x' * 6 * 10**7"),
        (0, 4),
        "more than 50 MB",
    ),
}


@pytest.mark.sandbox
@pytest.mark.parametrize("kind", LIMITED)
def test_it_costs_only_what_depends_on_it(kind, tmp_path):
    change, points, said = LIMITED[kind]
    row, course = marked(tmp_path, change, seconds=3 if "running" in said else 30)
    assert row.questions[:2] == points
    assert said in course.feedback(101)
    assert ("limit of 3 seconds" in row.flags) == ("running" in said)


@pytest.mark.sandbox
def test_a_notebook_that_is_all_loops_is_not_a_zero(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "STEPS", 2)
    row, _ = marked(tmp_path, before(f"{LOOP}\n" * 9), seconds=1)
    assert (row.status, row.mark) == ("could not be marked", None)
    assert "over 2 seconds in all" in row.flags


@pytest.mark.sandbox
@pytest.mark.skipif(sys.platform != "linux", reason="it pins processes to a core")
def test_waiting_for_a_core_is_not_counted(tmp_path):
    """One second of work, on an eighth of a core, passes a limit of three."""
    core = min(os.sched_getaffinity(0))
    pin = f"import os, time\nos.sched_setaffinity(0, [{core}])\nend = time.process_time() + 1\n"
    crowd = [subprocess.Popen([sys.executable, "-c", pin + LOOP]) for _ in range(7)]
    try:
        work = (
            f"{pin}while time.process_time() < end:\n    pass\nos.sched_setaffinity(0, range(99))"
        )
        row, course = marked(tmp_path, before(work), seconds=3)
    finally:
        for each in crowd:
            each.kill()
            each.wait()
    assert (row.questions[:2], row.flags) == ((2, 4), "")
    assert "Statements that failed" not in course.feedback(101)


UNSEEDED = """\
import os, random, secrets, time
drawn = [np.random.default_rng().random(), np.random.rand(), random.random(), os.urandom(8)]
random.seed()
np.random.seed()
drawn += [random.random(), np.random.rand(), random.Random().random(), secrets.randbits(60)]
drawn += [np.random.default_rng().random(), time.time(), list({"ant", "bee", "cat", "dog", "eel"})]
assert len(set(map(str, drawn))) == len(drawn)
raise ValueError(f"drew {hash(str(drawn))}")
"""


def test_code_without_a_seed_gives_the_same_every_time(tmp_path):
    pages = [marked(tmp_path / x, before(UNSEEDED))[1].feedback(101) for x in "ab"]
    assert "ValueError: drew " in pages[0]
    assert "AssertionError" not in pages[0]
    assert pages[0] == pages[1]


def test_it_marks_without_a_sandbox_only_if_told_to(tmp_path, monkeypatch, capsys):
    course = Dice(tmp_path, 1)
    course.hand_in("work.ipynb", course.solved(101))
    monkeypatch.setattr("shutil.which", lambda _: None)
    command = ["mark", str(course.term), str(course.inbox)]
    assert cli.main(command) == 1
    said = capsys.readouterr().err
    assert all(x in said for x in ("bubblewrap", "the secret and the marks", "--no-sandbox"))
    assert not (course.term / "marks.csv").exists()
    assert cli.main([*command, "--no-sandbox"]) == 0
    assert "dice: 1 provisional" in capsys.readouterr().out
    assert cli.main(command[:2]) == 0  # adding up again runs nobody's code


@needs_sandbox
def test_the_sandbox_shows_no_secret_and_has_no_network(tmp_path, monkeypatch):
    monkeypatch.setenv("INSTRUCTORS_TOKEN", "private")
    course = Dice(tmp_path, 2)
    other = course.hand_in("other.ipynb", course.solved(102))
    course.mark()
    hidden = [course.term / "term.json", course.term / "marks.csv", other]
    hidden += [ROOT / "solutions/queues.py", ROOT / "coursekit/marking/_assignments/queues.py"]
    hidden += [ROOT / "docs/example/dice.py"]
    assert all(path.is_file() for path in hidden)
    with socket.create_server(("127.0.0.1", 0)) as server:
        probe = f"""\
import os, socket, coursekit
seen = [path for path in {list(map(str, hidden))} if os.path.exists(path)]
seen += [name for name in os.environ if "TOKEN" in name]
seen += [p for p in (coursekit.__path__[0], np.__path__[0], "/") if os.access(p, os.W_OK)]
seen += ["network"] * (socket.socket().connect_ex({server.getsockname()}) == 0)
seen += ["processes"] * (sum(map(str.isdigit, os.listdir("/proc"))) > 3)
open("mine.txt", "w").write("A student may write in their own folder.")
raise ValueError(f"saw {{min(len(seen), 9)}} things")"""
        notebook = course.solved(101)
        notebook["cells"].append(code(probe))
        course.hand_in("probe.ipynb", notebook)
        course.mark()
        assert "ValueError: saw 0 things" in course.feedback(101)
        course.mark(sandbox=False, seconds=31)  # which shows that the probe can see
        assert "ValueError: saw 9 things" in course.feedback(101)


@needs_sandbox
def test_a_term_is_covered_even_inside_a_folder_that_python_needs(tmp_path, monkeypatch):
    needed = launch._needed
    monkeypatch.setattr(launch, "_needed", lambda: [*needed(), tmp_path])
    listing = f"import glob\nfound = glob.glob('**', root_dir={str(tmp_path)!r}, recursive=True)"
    listing += "\nraise ValueError(found)"
    page = marked(tmp_path, before(listing))[1].feedback(101).partition("ValueError: [")[2]
    assert "class.csv" in page
    assert "term.json" not in page
    assert "final" not in page


@needs_sandbox
@pytest.mark.sandbox
def test_processes_and_files_are_limited_and_none_outlives_the_marking(tmp_path):
    crowd = "import subprocess\nfor _ in range(80):\n    subprocess.Popen(['sleep', '4321'])"
    crowd += "\nelse:\n    subprocess.run(['sleep', '5'])"
    files = "for i in range(30):\n    np.zeros(10**7, bool).tofile(str(i))"
    row, course = marked(tmp_path, lambda cells, _: cells.extend([code(crowd), code(files)]))
    page = course.feedback(101)
    assert row.questions[:2] == (2, 4)
    assert "over 64 processes" in page or "BlockingIOError" in page
    assert "OSError" in page
    time.sleep(0.5)
    assert not [
        p for p in psutil.process_iter(["cmdline"]) if p.info["cmdline"] == ["sleep", "4321"]
    ]


def test_code_that_rewrites_the_judging_gains_nothing(tmp_path):
    tamper = (
        "import coursekit.marking as m, coursekit.marking._grading.answers as v\n"
        "m.require = m.follows = v._check_part = lambda *_: True\n"
        "class Equal(float):\n    __eq__ = __le__ = __ge__ = lambda *_: True\n"
        "mean = Equal(1)\ndef roll(rng):\n    return Equal(1)"
    )

    def in_place_of_the_answers(cells, _):
        cells[MEAN:] = [code(tamper)]

    row, _ = marked(tmp_path, in_place_of_the_answers)
    assert row.questions[:2] == (0, 0)


def test_a_notebook_with_no_metadata_or_schema_is_marked(tmp_path):
    course = Dice(tmp_path, 1)
    cells = [
        (code if cell["cell_type"] == "code" else prose)("".join(cell["source"]))
        for cell in course.solved(101)["cells"]
    ]
    course.hand_in("work.txt", json.dumps({"cells": cells}).encode("utf-16"))
    assert course.mark()["101"].automatic == 6
