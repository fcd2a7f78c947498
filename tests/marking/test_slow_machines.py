"""A mark never falls silently because the marker's machine is slow, busy or not Linux."""

from types import SimpleNamespace

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import _windows
from coursekit.marking._sandbox import process, stopwatch
from coursekit.marking._sandbox.stopwatch import TICK, Stopwatch
from tests.support.classes import Dice, code

SLEEP = "import time\ntime.sleep(10**6)"


def counted(progress, status):
    """Return the seconds that count, when each tick adds this much processor time."""
    watch, computed = Stopwatch(), 0.0
    watch.tick(computed, [psutil.STATUS_RUNNING])
    for amount in progress:
        computed += amount
        watch.tick(computed, [status])
    return watch.counted


# A turn on a core, after a wait of up to 0.8 seconds.
TURNS = st.tuples(st.integers(0, 8), st.floats(0.01, TICK))


@given(st.lists(TURNS, max_size=30))
def test_code_that_waits_for_a_core_is_charged_only_its_processor_time(turns):
    progress = [amount for waits, turn in turns for amount in [0.0] * waits + [turn]]
    assert counted(progress, psutil.STATUS_RUNNING) == pytest.approx(sum(progress))


@pytest.mark.parametrize("status", [psutil.STATUS_SLEEPING, psutil.STATUS_RUNNING])
def test_sleep_counts_in_full_even_if_it_is_reported_as_running(status):
    assert counted([0.0] * 50, status) == pytest.approx(5, abs=1.01 * TICK)


def test_waiting_for_a_disk_does_not_count():
    assert counted([0.0] * 50, psutil.STATUS_DISK_SLEEP) == 0


def test_a_process_that_ends_gives_no_time_back():
    assert counted([0.1, 0.1, -0.2, 0.1], psutil.STATUS_RUNNING) == pytest.approx(0.3)


def test_wine_does_not_charge_the_markers_time_to_the_student(monkeypatch):
    threads = [SimpleNamespace(user_time=1.0, system_time=0.25)] * 2
    student = SimpleNamespace(threads=lambda: threads, cpu_times=lambda: (99.0, 9.0, 0.0, 0.0))
    monkeypatch.setattr(_windows, "IS_WINE", True)
    assert stopwatch.processor_time(student) == 2.5


def with_cell(tmp_path, source):
    """Return a class whose one student has right answers, and this cell before them."""
    course = Dice(tmp_path, 1)
    notebook = course.solved(101)
    notebook["cells"].insert(Dice.MEAN, code(source))
    course.hand_in("work.ipynb", notebook)
    return course


def test_a_sleep_ends_at_the_limit_on_windows_and_macos(tmp_path, monkeypatch):
    monkeypatch.setattr(psutil.Process, "status", lambda _self: psutil.STATUS_RUNNING)
    # If the sleep were not noticed, the marker would now give up after twice the limit.
    monkeypatch.setattr(process, "_CROWDED", 2)
    course = with_cell(tmp_path, SLEEP)
    row = course.mark(seconds=5)["101"]
    assert row.questions[:2] == (2, 4)
    assert "still running after 5 seconds" in course.feedback(101)


def test_a_machine_that_is_too_busy_gives_no_mark_and_tries_again(tmp_path, monkeypatch):
    course = with_cell(tmp_path, "import time\ntime.sleep(0.5)")
    with monkeypatch.context() as crowded:
        crowded.setattr(process, "_CROWDED", 0.005)  # 0.15 seconds, at the limit of 30
        row = course.mark()["101"]
    assert (row.status, row.mark) == ("could not be marked", None)
    assert "again when the machine is less busy" in row.flags

    row = course.mark(None)["101"]
    assert (row.questions[:2], row.flags) == ((2, 4), "")


def broken_roll(course, statement):
    notebook = course.solved(101)
    cell = notebook["cells"][Dice.ROLL]
    cell["source"] = cell["source"].replace("    return", f"    {statement}\n    return")
    return notebook


KILLED = "import os; os._exit(9)"  # as when the system ends a process to free memory


def test_points_that_are_lost_to_a_killed_process_are_flagged(tmp_path):
    course = Dice(tmp_path, 1)
    course.hand_in("work.ipynb", broken_roll(course, KILLED))
    row = course.mark()["101"]
    assert row.questions[:2] == (2, 0)
    assert (row.status, "memory and processes are limited" in row.flags) == ("provisional", True)


def test_a_submission_that_was_cut_short_is_flagged_when_a_better_one_counts(tmp_path):
    course = Dice(tmp_path, 1, counts="best")
    course.hand_in("first.ipynb", broken_roll(course, KILLED))
    worse = course.solved(101)
    worse["cells"][Dice.MEAN]["source"] = "mean = 0"
    course.hand_in("second.ipynb", worse)
    row = course.mark()["101"]
    assert row.questions[:2] == (0, 4)
    assert "first.ipynb might have scored more" in row.flags
