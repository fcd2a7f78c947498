"""Getting a verdict on every hand-in of a class. Each is stored, so that none is reached twice."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass
from pathlib import Path

from coursekit import __version__
from coursekit.marking._authoring.loading import Assignment
from coursekit.marking._authoring.questions import Variant
from coursekit.marking._grading.answers import NOT_ANSWERED, Outcome
from coursekit.marking._grading.one_notebook import Marker, Verdict
from coursekit.marking._grading.totals import Script
from coursekit.marking._handouts.notebooks import Cell, read_cells
from coursekit.marking._records.term import HandIn, Handout, Register, Term, read_json, write_json
from coursekit.marking._sandbox import limits
from coursekit.marking._sandbox.launch import Sandbox
from coursekit.marking._submissions.written_answers import WrittenAnswer, written_answer


@dataclass(frozen=True)
class Examiner:
    """Marks the hand-ins that are in an assignment's register."""

    term: Term
    register: Register
    assignment: Assignment

    def run(self, sandbox: Callable[[], Sandbox], jobs: int | None) -> None:
        """Reach the verdicts that are not stored yet. A thread looks after each sandbox."""
        from tqdm.auto import tqdm  # slow to load

        work = {self._path(h, x): (h, x) for h in self.register.handouts for x in h.notebooks}
        due = [pair for pair in work.values() if self._is_due(*pair)]
        if not due:
            return
        marker = Marker(self.assignment.questions, sandbox(), self.register.seconds)
        bar = tqdm(
            desc=self.register.name, total=len(work), initial=len(work) - len(due), unit="nb"
        )
        with bar, ThreadPoolExecutor(jobs or _room()) as pool:
            try:
                for done in as_completed([pool.submit(self._mark, marker, *pair) for pair in due]):
                    done.result()
                    bar.update()
            finally:
                marker.cancel.set()
                pool.shutdown(cancel_futures=True)

    def _is_due(self, handout: Handout, hand_in: HandIn) -> bool:
        """Tell whether a submission has yet to be run, or the machine was too busy last time."""
        return not self._path(handout, hand_in).exists() or self._verdict(handout, hand_in).too_busy

    def _mark(self, marker: Marker, handout: Handout, hand_in: HandIn) -> None:
        seed = int(self.term.sign("judges", handout.stamp), 16)
        cells, original = self.cells(hand_in), self.original(handout)
        verdict = marker.verdict(cells, original, self.variant(handout), seed)
        if not hand_in.stamps and _has_no_answer(verdict.outcomes):
            verdict = Verdict(fault="it is not the handout, and has none of the answers")
        write_json(self._path(handout, hand_in), asdict(verdict))

    def _path(self, handout: Handout, hand_in: HandIn) -> Path:
        """Return where a verdict is stored. The name changes with all that the verdict rests on."""
        grounds = f"{hand_in.digest} {self.assignment.fingerprint} {self.register.seconds:g}"
        digest = hashlib.sha256(f"{grounds} {__version__}".encode()).hexdigest()[:16]
        return self._record(f"verdicts/{handout.stamp}-{digest}.json")

    def script(self, handout: Handout) -> Script:
        """Return the best of a handout's hand-ins. Of equals, it is the latest with any writing."""
        scripts = [
            Script(handout, each, self._verdict(handout, each)) for each in handout.notebooks
        ]
        for script in scripts:
            if script.verdict.too_busy:  # it may be the best, so there is no mark until it has run
                return script
        if scripts:
            best = max(reversed(scripts), key=self._merit)
            best.flags += [
                f"{other.counted.path} might have scored more, but it crashed or was slow"
                for other in scripts
                if other.counted and other is not best and other.verdict.met_a_limit
            ]
            # A spare copy of the handout must not turn work that cannot be read into a zero.
            if any(self._merit(best)) or not any(each.fault for each in handout.hand_ins):
                return best
        return Script(handout, None, Verdict())

    def _merit(self, script: Script) -> tuple[float, bool, int]:
        written = sum(bool(answer.cells) for answer in self.written(script).values())
        return script.verdict.points, bool(script.verdict.fault), written

    def _verdict(self, handout: Handout, hand_in: HandIn) -> Verdict:
        stored = read_json(self._path(handout, hand_in))
        outcomes = [[Outcome(**each) for each in parts] for parts in stored["outcomes"]]
        return Verdict(**stored | {"outcomes": outcomes})

    def written(self, script: Script) -> Mapping[int, WrittenAnswer]:
        """Return the written answers of the hand-in that counts."""
        if not script.counted:
            return {}
        cells, original = self.cells(script.counted), self.original(script.handout)
        numbers = (n for n, question in enumerate(self.assignment.questions, 1) if question.written)
        return {number: written_answer(number, cells, original) for number in numbers}

    def cells(self, hand_in: HandIn) -> list[Cell]:
        """Return the cells of a hand-in."""
        return read_cells(self._record(f"hand-ins/{hand_in.digest}.ipynb").read_bytes())

    def original(self, handout: Handout) -> list[Cell]:
        """Return the cells of a handout, as it was given out."""
        return read_cells(self._record(f"variants/{handout.stamp}.ipynb").read_bytes())

    def variant(self, handout: Handout) -> Variant:
        """Return the stored variant, which no upgrade of the course or of NumPy can change."""
        return read_json(self._record(f"variants/{handout.stamp}.json"))

    def _record(self, name: str) -> Path:
        return self.term.record(self.register.name, name)


def _has_no_answer(outcomes: Iterable[list[Outcome]]) -> bool:
    return {outcome.advice for parts in outcomes for outcome in parts} == {NOT_ANSWERED}


def _room() -> int:
    """Return how many hand-ins to run at once: one on each core, if their memory would fit."""
    import joblib  # slow to load
    import psutil

    return max(1, min(joblib.cpu_count(), psutil.virtual_memory().total // limits.MEMORY - 1))
