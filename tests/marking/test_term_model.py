"""A term's events in random order. After each marking, every mark must match a simple model."""

import os
import shutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule

from coursekit.marking._submissions.trials import TRIAL_LABEL
from tests.support.classes import Dice, code, rows_of, skip_running, write_rows

STUDENTS = st.sampled_from(["101", "102", "103"])
POINTS = {1: 2, 2: 4, 3: 4}


@dataclass
class Attempt:
    """The work on one handout, which a pair shares. A notebook is its points for each question."""

    notebooks: list = field(default_factory=list)
    written: float | None = None


@dataclass
class Person:
    attempts: list
    changes: list = field(default_factory=lambda: [[]])  # for each attempt: (action, value)
    status: str = ""


class Term(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.monkeypatch = pytest.MonkeyPatch()
        skip_running(self.monkeypatch)
        self.folder = Path(tempfile.mkdtemp())
        self.labels = {"101": "A", "102": "A", "103": ""}
        self.course = Dice(self.folder, class_list=write_rows(self.folder / "c.csv", self.rows()))
        shared = Attempt()
        self.people = {x: Person([shared if self.labels[x] else Attempt()]) for x in self.labels}
        self.void, self.count, self.has_real_work = None, 0, False
        self.batches = []

    def teardown(self):
        self.monkeypatch.undo()
        shutil.rmtree(self.folder)

    def rows(self):
        return [("id", "name", "pair"), *((x, f"Student {x}x", p) for x, p in self.labels.items())]

    def is_active(self, student):
        return self.people[student].status != "withdrawn"

    @rule(student=STUDENTS, mean=st.booleans(), roll=st.booleans(), is_trial=st.booleans())
    def submit(self, student, mean, roll, is_trial):
        if not self.is_active(student):
            return
        self.count += 1
        is_trial &= self.count % 3 == 1
        notebook = self.course.earning(student, mean, roll)
        notebook["cells"].insert(3, code(f"{TRIAL_LABEL * is_trial}\nversion = {self.count}"))
        self.course.submit(student, notebook)
        self.batches.append(shutil.copytree(self.course.inbox, self.folder / f"batch{self.count}x"))
        if not (is_trial or self.has_real_work):
            self.has_real_work = True
            for attempt in (each for person in self.people.values() for each in person.attempts):
                attempt.notebooks.clear()
        if not (is_trial and self.has_real_work):
            self.people[student].attempts[-1].notebooks.append({1: 2 * mean, 2: 4 * roll})
        self.check(self.course.mark())

    @precondition(lambda self: self.has_real_work)
    @rule(data=st.data(), again=st.booleans())
    def give_an_old_download_again(self, data, again):
        batch = data.draw(st.sampled_from(range(len(self.batches))))
        self.check(self.course.mark(self.batches[batch], again=again))

    @precondition(lambda self: self.has_real_work and self.void != 3)
    @rule(student=STUDENTS, points=st.sampled_from([0, 2.5, 4]), split=st.booleans())
    def mark_a_written_answer(self, student, points, split):
        attempt = self.people[student].attempts[-1]
        if attempt.notebooks and attempt.written is None:
            attempt.written = points
            self.course.append(self.course.written, f"3,{student},,,{points}\n")
            self.check(self.course.mark(None, split=split))

    @rule(student=STUDENTS, change=st.sampled_from(["penalty,1", "penalty,25%", "mark,5"]))
    def adjust(self, student, change):
        changes = self.people[student].changes[-1]
        if change != "mark,5" or change not in changes:
            changes.append(change)
            self.record(f"dice,{student},{change},A reason")

    @precondition(lambda self: self.has_real_work)
    @rule(student=STUDENTS)
    def refuse(self, student):
        if notebooks := self.people[student].attempts[-1].notebooks:
            notebooks.pop()
            self.record(f"dice,{student},refuse,,")

    @rule(student=STUDENTS)
    def resit(self, student):
        if self.is_active(student):
            self.people[student].attempts.append(Attempt())
            self.people[student].changes.append([])
            self.course.adjust(f"dice,{student},resit,,")
            self.course.assign()
            self.record("")

    @precondition(lambda self: self.labels["102"])
    @rule()
    def split_the_pair(self):
        self.labels["102"] = ""
        self.course.assign(self.rows())
        shared = self.people["102"].attempts[0]
        self.people["102"].attempts[0] = Attempt(list(shared.notebooks), shared.written)
        self.record("")

    @precondition(lambda self: self.void is None)
    @rule(number=st.sampled_from([1, 3]))
    def void_a_question(self, number):
        self.void = number
        self.record(f"dice,,void,{number},")

    @precondition(lambda self: self.count > 2)
    @rule(student=STUDENTS, status=st.sampled_from(["excused", "withdrawn"]))
    def leave(self, student, status):
        if self.is_active(student):
            self.people[student].status = status
            self.record(
                f"dice,{student},excuse,," if status == "excused" else f",{student},withdraw"
            )

    def record(self, row):
        self.course.adjust(row)
        self.check(self.course.mark(None, assignment="dice"))

    def expected(self, person):
        """Return a student's status and mark."""
        pairs = list(zip(person.attempts, person.changes, strict=True))
        begun = [pair for pair in pairs if pair[0].notebooks or "mark,5" in pair[1]]
        attempt, changes = begun[-1] if begun else pairs[0]
        status, mark = "no hand-in", None
        if attempt.notebooks:
            points = attempt.notebooks[-1] | {3: attempt.written}
            points.pop(self.void, None)
            status = "provisional" if None in points.values() else "marked"
            mark = sum(each or 0 for each in points.values())
        if "mark,5" in changes:
            status, mark = "marked", 5
        for change in changes if mark is not None else ():
            mark = {"penalty,1": max(0, mark - 1), "penalty,25%": 0.75 * mark}.get(change, mark)
        return person.status or status, mark

    def check(self, marks):
        out_of = 10 - POINTS.get(self.void, 0)
        expected = {student: self.expected(person) for student, person in self.people.items()}
        for student, (status, mark) in expected.items():
            row = marks[student]
            assert (row.status, row.mark, row.out_of) == (status, pytest.approx(mark), out_of)
        assert len(rows_of(self.course.term / "marks.csv")) == 3
        final = self.course.final()
        assert list(final) == [student for student in self.people if self.is_active(student)]
        has_begun = any(mark is not None for _, mark in expected.values())
        for student, row in final.items():
            status, mark = expected[student]
            if status == "excused" or not has_begun:
                assert row["final"] == ""
            else:
                assert float(row["final"]) == pytest.approx(100 * (mark or 0) / out_of, abs=0.006)


TestTerm = Term.TestCase
TestTerm.settings = settings(
    max_examples=int(os.environ.get("COURSEKIT_TERMS", 15)), stateful_step_count=20, deadline=None
)
