"""Running the submissions of a whole class, and choosing the one that counts for each handout."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from coursekit import _checks
from coursekit.marking._authoring.loading import ASSIGNMENTS, Assignment
from coursekit.marking._grading.answers import NOT_ANSWERED
from coursekit.marking._grading.one_notebook import Marker
from coursekit.marking._grading.results import NOT_THE_HANDOUT, Result, read_result
from coursekit.marking._handouts.issuing import closest_version
from coursekit.marking._handouts.notebooks import Cell
from coursekit.marking._records.register import Handout, Register, Submission
from coursekit.marking._records.storage import write_json
from coursekit.marking._records.term import BEST, Term
from coursekit.marking._sandbox import limits
from coursekit.marking._sandbox.launch import Sandbox
from coursekit.marking._submissions.receiving import submitted_cells
from coursekit.marking._submissions.refusals import Refusals
from coursekit.marking._submissions.written_answers import WrittenAnswer, written_answer

# In a term where the best submission counts, it is chosen from this many of the latest.
_BEST_OF = 5


@dataclass(frozen=True)
class Grader:
    """Gets the results for one assignment. A submission that has a result is not run again."""

    term: Term
    register: Register
    assignment: Assignment
    refusals: Refusals

    def run(self, sandbox: Callable[[], Sandbox], jobs: int | None, again: bool) -> None:
        """Run the submissions that need a result. With ``again``, ignore the stored results."""
        done: set[Path] = set()
        # A student's latest file may turn out to be an unrelated notebook. Then we must also run
        # the submission before it, so this loop repeats.
        while True:
            wanted = self._wanted()
            due = {
                path: pair
                for path, pair in wanted.items()
                if path not in done and (again or self._is_due(read_result(path)))
            }
            if not due:
                return
            self._run_all(list(due.values()), len(wanted), sandbox(), jobs)
            done.update(due)

    def is_complete(self) -> bool:
        """Tell whether every submission that matters has a result that fits the questions."""
        results = [read_result(path) for path in self._wanted()]
        return all(result and result.fits(self.assignment.questions) for result in results)

    def _wanted(self) -> dict[Path, tuple[Handout, Submission]]:
        handouts = self.register.handouts
        return {self._path(h, each): (h, each) for h in handouts for each in self._candidates(h)}

    def _candidates(self, handout: Handout) -> list[Submission]:
        """Return the submissions whose results decide which one counts, with the latest last."""
        notebooks = [each for each in self.refusals.accepted(handout) if each.digest]
        if self.term.counts == BEST:
            return notebooks[-_BEST_OF:]
        # A file that may be someone else's must not replace one that is certainly the student's.
        notebooks.sort(key=lambda each: not each.remark)
        for first in reversed(range(len(notebooks))):
            result = read_result(self._path(handout, notebooks[first]))
            if result is None or result.fault != NOT_THE_HANDOUT:
                return notebooks[first:]
        return notebooks

    def _is_due(self, result: Result | None) -> bool:
        if result is None or result.too_busy:
            return True
        has_other_limit = result.seconds != self.register.seconds
        if result.checker == self.assignment.fingerprint:
            return has_other_limit
        # A new checker could lower a mark, so it is used only where the old result is in doubt.
        return result.checker_failed or (has_other_limit and result.met_a_limit)

    def _run_all(
        self,
        due: Sequence[tuple[Handout, Submission]],
        total: int,
        sandbox: Sandbox,
        jobs: int | None,
    ) -> None:
        """Run several submissions at once, each in its own sandbox and with its own thread."""
        from tqdm.auto import tqdm  # slow to load

        marker = Marker(self.assignment.questions, sandbox, self.register.seconds)
        bar = tqdm(desc=self.register.name, total=total, initial=total - len(due), unit="nb")
        with bar, ThreadPoolExecutor(jobs or _jobs_that_fit()) as pool:
            try:
                for job in as_completed([pool.submit(self._run_one, marker, *x) for x in due]):
                    job.result()
                    bar.update()
            finally:
                marker.cancel.set()
                pool.shutdown(cancel_futures=True)

    def _run_one(self, marker: Marker, handout: Handout, submission: Submission) -> None:
        seed = int(self.term.sign("judges", handout.stamps[0]), 16)
        cells, original = self.cells(handout, submission)
        result = marker.result(
            cells, original, self.term.variant(self.register.name, handout), seed
        )
        advice = {outcome.advice for parts in result.outcomes for outcome in parts}
        if not submission.stamps and advice == {NOT_ANSWERED}:
            result = Result(fault=NOT_THE_HANDOUT)
        result = replace(result, checker=self.assignment.fingerprint, seconds=self.register.seconds)
        write_json(self._path(handout, submission), asdict(result))

    def _path(self, handout: Handout, submission: Submission) -> Path:
        return self.term.result_path(self.register.name, handout.stamps[0], submission.digest)

    def results(self, handout: Handout) -> list[tuple[Submission, Result]]:
        """Return the results that decide a handout's mark, with the latest submission last."""
        found = [(x, read_result(self._path(handout, x))) for x in self._candidates(handout)]
        return [(submission, result) for submission, result in found if result]

    def counted(self, handout: Handout) -> tuple[Submission | None, Result]:
        """Return the submission that gives a handout its mark, and that submission's result."""
        results = self.results(handout)
        if not results:
            return None, Result()
        # A submission that could not be run may be the best one, so there is no mark until it has
        # run.
        busy = [pair for pair in results if pair[1].too_busy]
        if busy or self.term.counts != BEST:
            chosen = (busy or results)[0]
        else:
            chosen = max(reversed(results), key=lambda pair: self._merit(handout, *pair))
        # If a student sent an unreadable file and a blank handout, the mark is unknown, and not
        # zero.
        has_unreadable = any(each.fault for each in self.refusals.accepted(handout))
        if has_unreadable and not any(self._merit(handout, *chosen)):
            return None, Result()
        return chosen

    def _merit(
        self, handout: Handout, submission: Submission, result: Result
    ) -> tuple[float, bool, int]:
        answers = self.written_answers(handout, submission).values()
        return result.points, bool(result.fault), sum(bool(answer.cells) for answer in answers)

    def written_answers(self, handout: Handout, submission: Submission) -> dict[int, WrittenAnswer]:
        """Return a submission's written answers, by the question's number."""
        cells, original = self.cells(handout, submission)
        numbers = (n for n, question in enumerate(self.assignment.questions, 1) if question.written)
        return {number: written_answer(number, cells, original) for number in numbers}

    def cells(self, handout: Handout, submission: Submission) -> tuple[list[Cell], list[Cell]]:
        """Return the cells of a submission, and those of the handout that it was made from."""
        cells = submitted_cells(self.term, self.register.name, submission)
        return cells, closest_version(self.term, self.register.name, handout, cells)

    def check_stored_results(self) -> None:
        """Refuse results that do not fit the questions, and warn if the checkers have changed."""
        name = self.register.name
        results = [result for h in self.register.handouts for _, result in self.results(h)]
        if not all(result.fits(self.assignment.questions) for result in results):
            raise ValueError(
                f"the questions or the points of {name} have changed since it was marked. Restore "
                f"them, or mark it afresh with --again --assignment {name}"
            )
        old = sum(result.checker != self.assignment.fingerprint for result in results)
        # We do not warn if the course was upgraded after the whole class had been marked.
        if old and (old < len(results) or self.register.source not in ASSIGNMENTS):
            _checks.warn(
                f"in {name}, {old} of the {len(results)} submissions were marked with an earlier "
                "version of the checkers, and have not been marked again. To mark everyone with "
                f"the present version, use --again --assignment {name}."
            )


def _jobs_that_fit() -> int:
    """Return how many submissions to run at once: one on each core, if their memory would fit."""
    import joblib  # slow to load
    import psutil

    return max(1, min(joblib.cpu_count(), psutil.virtual_memory().total // limits.MEMORY - 1))
