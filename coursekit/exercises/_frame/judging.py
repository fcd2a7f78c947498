"""Running a judge in rounds, each with more calls than the last, for as long as there is time.

A quick answer goes through every round. A slow one is judged on the last that it can afford.
"""

from __future__ import annotations

import time
import warnings
from dataclasses import dataclass

from coursekit._judging import time_limit
from coursekit._judging.answers import Wrong, refuse_blank
from coursekit.exercises._frame import rules
from coursekit.exercises._frame.calls import FEWEST, Round, spelled
from coursekit.exercises._frame.exercise import Exercise

BUDGET = 10.0  # seconds of processor time, within which the rounds are planned
_CONVINCING = 20_000  # results enough to tell one mistake from another
_SIZES = (500, _CONVINCING)  # of the rounds between the first and the full one
_REPEATED = 500  # a round of up to this size is run twice, if it should give the same results


@dataclass(frozen=True)
class _Finding:
    """What a round found, and what it cost on the processor and by the clock."""

    outcome: str | Wrong
    round: Round
    processor: float
    clock: float

    @property
    def complete(self) -> bool:
        return self.round.wanted <= self.round.most


def judge(task: Exercise, answer: object, seed: int = 1) -> str:
    """Return the remark on a right answer, or raise `Wrong` or `NotAttempted`."""
    refuse_blank(answer)
    rounds: list[Round] = []
    try:
        with (
            time_limit.printing_cut_short(),
            warnings.catch_warnings(action="ignore"),  # the verdict says what matters
            time_limit.watched(lambda: rounds[-1].running if rounds else None),
        ):
            finding = _last_finding(task, answer, seed, rounds)
    except time_limit.Endless:
        raise Wrong(
            f"{spelled(*rounds[-1].running or (answer, ()))} was still running after "
            f"{time_limit.SECONDS:g} seconds of processor time. {task.if_endless}"
        ) from None
    except time_limit.OutOfTime:
        raise Wrong(
            f"The check stopped after {time_limit.CLOCK_SECONDS:g} seconds by the clock. Your "
            f"function had answered {sum(each.calls for each in rounds):,} calls, which is too few "
            "for a result. Check that your code does not sleep or do needless work. If it does "
            "not, try again when the computer is less busy."
        ) from None
    if isinstance(finding.outcome, Wrong):
        raise finding.outcome
    return f"{finding.outcome} {_extent(finding)}".strip()


def _last_finding(task: Exercise, answer: object, seed: int, rounds: list[Round]) -> _Finding:
    started, by_the_clock = time.thread_time(), time.monotonic()
    size: float = FEWEST
    refusal = None
    while True:
        finding = _run(task, answer, Round(size, seed, [] if size <= _REPEATED else None), rounds)
        _require_rules(task, answer, finding, rounds)
        if isinstance(finding.outcome, Wrong):
            refusal = finding  # it stands, but a larger round may give better advice
        elif refusal:
            return refusal
        if finding.complete or (refusal and size >= _CONVINCING):
            return finding
        growth = min(
            (BUDGET - (time.thread_time() - started)) / finding.processor,
            (time_limit.CLOCK_SECONDS / 2 - (time.monotonic() - by_the_clock)) / finding.clock,
        )
        wanted = finding.round.wanted
        planned = next((step for step in _SIZES if size < step < wanted / 8), wanted)
        if growth < min(2, planned / size):
            return finding
        size = int(min(planned, growth * size))


def _run(task: Exercise, answer: object, this: Round, rounds: list[Round]) -> _Finding:
    rounds.append(this)
    processor, clock = time.thread_time(), time.monotonic()
    outcome: str | Wrong
    try:
        with this.in_progress():
            outcome = task.judge(answer)
    except Wrong as wrong:
        outcome, this.running = wrong, None
    tick = 1e-3  # a round can be over before a coarse clock has moved
    return _Finding(
        outcome, this, time.thread_time() - processor + tick, time.monotonic() - clock + tick
    )


def _require_rules(task: Exercise, answer: object, finding: _Finding, rounds: list[Round]) -> None:
    """Refuse a function that breaks a rule, even if its results are right."""
    done, first = finding.round, len(rounds) == 1
    for rule in task.rules if done.calls else ():
        if first and (rule.without or (rule.using and isinstance(finding.outcome, str))):
            rules.require_names(answer, rule)
        if rule.repeatable and done.results and (first or finding.processor < BUDGET / 20):
            again = _run(task, answer, Round(done.most, done.seed, []), rounds).round
            if again.results != done.results:
                raise rules.broken(
                    rule,
                    "the same arguments gave different results. Do you draw from np.random, from "
                    "random, or from a generator outside your function?",
                )
        refused = isinstance(finding.outcome, Wrong)  # so this can only improve the advice
        if rule is rules.ONLY_RNG and refused and done.results and rules.seeds_a_generator(answer):
            other = _run(task, answer, Round(done.most, done.seed + 1, []), rounds).round
            if other.results == done.results:
                raise rules.broken(
                    rule,
                    "you get the same result for every rng. Do you start a "
                    "generator from a fixed seed inside your function?",
                )


def _extent(finding: _Finding) -> str:
    """Say how much evidence a pass rests on."""
    done = finding.round
    if not done.calls:
        return ""
    calls = "1 call" if done.calls == 1 else f"{done.calls:,} calls"
    seen = f"The check found no fault in {calls}."
    if finding.complete:
        return seen
    return (
        f"{seen} Your function is slow, so it was checked on fewer calls than usual (about 1 in "
        f"{max(2, done.wanted / done.most):,.0f}). The check could have missed a small error."
    )
