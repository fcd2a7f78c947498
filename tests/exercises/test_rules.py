"""The rules of a statement, and the limits on time."""

import functools
import heapq
import inspect
import json
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from coursekit._judging import time_limit
from coursekit.exercises import check
from coursekit.exercises._chapters import all_exercises
from coursekit.exercises._frame import judging
from tests.support.flaws import solution
from tests.support.mutants import answer_of

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
SHORTCUT = "heapq.heappush(heap, time) or heap"


@pytest.mark.parametrize("exercise", [name for name, x in all_exercises().items() if x.rules])
def test_each_rule_is_in_the_statement(exercise):
    [path] = NOTEBOOKS.glob(f"{exercise[:2]}_*.ipynb")
    cells = ["".join(cell["source"]) for cell in json.loads(path.read_bytes())["cells"]]
    first = next(i for i, cell in enumerate(cells) if f"### Exercise {exercise}" in cell)
    last = next(i for i, cell in enumerate(cells) if f'check("{exercise}", ' in cell)
    for rule in all_exercises()[exercise].rules:
        assert rule.words in " ".join(cells[first:last])


def test_whatever_is_given_rng_must_use_it_alone():
    for task in all_exercises().values():
        if f"def {task.name}" in task.code:
            given = inspect.signature(answer_of(task.code, task.name)).parameters
            assert "rng" not in given or any(rule.repeatable for rule in task.rules), task.name


@pytest.mark.parametrize(
    "code",
    [
        f"import heapq\ndef push(heap, time): return {SHORTCUT}",
        f"def push(heap, time):\n import heapq\n return {SHORTCUT}",
        "from heapq import heappush as add\ndef push(heap, time): return add(heap, time) or heap",
        f"import heapq\ndef helper(heap, time): return {SHORTCUT}\npush = lambda *x: helper(*x)",
        f"import heapq\nclass A:\n def __call__(_, heap, time): return {SHORTCUT}\npush = A()",
        f"import heapq\nclass A:\n def add(_, heap, time): return {SHORTCUT}\npush = A().add",
        f"import heapq, functools\npush = functools.partial(lambda heap, time: {SHORTCUT})",
    ],
)
def test_a_library_is_seen_however_it_is_reached(code):
    assert "without calling heapq" in check("15.3", answer_of(code, "push")).message


def test_a_name_of_the_students_own_is_no_library():
    own = "def heappush(heap, time): return insert(heap, time)\npush = lambda *x: heappush(*x)"
    names = {"insert": solution("15.3"), "heapq": heapq}  # imported, and not used
    exec(own, names)
    assert check("15.3", names["push"])


def test_streams_seeded_from_rng_are_allowed():
    right = solution("20.4")
    streams = functools.cache(lambda rng: np.random.default_rng(rng.integers(2**32)))
    assert check("20.4", lambda weights, state, rng: right(weights, state, streams(rng)))


def slowed(function, seconds):
    def slow(*arguments):
        until = time.thread_time() + seconds
        while time.thread_time() < until:
            pass
        return function(*arguments)

    return slow


def test_a_slow_answer_is_judged_on_fewer_calls_and_told_so(monkeypatch):
    monkeypatch.setattr(judging, "BUDGET", 1.0)
    monkeypatch.setattr(time_limit, "SECONDS", 0.5)
    verdict = check("11.1", slowed(solution("11.1"), 0.001))
    assert verdict.passed
    assert "checked on fewer calls" in verdict.message
    assert not check("11.1", slowed(lambda rng: 2.9 + rng.random(), 0.001))


def test_a_quick_answer_is_told_what_was_tested():
    assert check("07.2", solution("07.2")).message.endswith("no fault in 20,001 calls.")


def test_waiting_for_the_processor_is_not_counted(monkeypatch):
    monkeypatch.setattr(time_limit, "SECONDS", 0.2)
    right = solution("13.5")
    assert check("13.5", lambda *stocks: time.sleep(0.5) or right(*stocks))


def test_the_clock_ends_an_answer_that_only_waits(monkeypatch):
    monkeypatch.setattr(time_limit, "CLOCK_SECONDS", 0.5)
    message = check("11.1", lambda rng: time.sleep(0.1) or 1.0).message
    assert "by the clock" in message
    assert "loop" not in message


def test_an_endless_call_is_shown_and_leaves_no_thread_behind(monkeypatch):
    def fibonacci(n, m):
        f, g = 0, 1
        for _ in range(n):
            f, g = g, (f + g) % m
        return f

    monkeypatch.setattr(time_limit, "SECONDS", 0.3)
    threads = threading.active_count()
    assert "fibonacci(1000000000000000001, 1001) was still" in check("03.5", fibonacci).message
    assert threading.active_count() == threads


def test_an_answer_may_yield_its_values():
    right = solution("10.3")
    assert check("10.3", lambda *given: (start for start in right(*given)))
    assert "ZeroDivisionError" in check("10.3", lambda _, n: (1 // 0 for _ in range(n))).message
