"""Explorers of cycles, black boxes and streams."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from coursekit import generators
from coursekit._drawing.style import BLUE, GREY, ORANGE, RED, headroom
from coursekit._types import Floats, Integers
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import counted, percent
from coursekit.generators import LCG, MRG, Cycle

_RHO_MODULUS = 199


def tortoise_and_hare(c: int = 16, start: int = 2, move: int = 0) -> Explorer:
    """Run Floyd's method, move by move, on the orbit of x ← (x² + c) mod 199.

    Examples
    --------
    >>> tortoise_and_hare(move=70).message
    'They meet at the first state of the cycle, ...'
    """
    controls = {
        "c": Slider("increment c", 1, 30, c),
        "start": Slider("start", 0, 30, start),
        "move": Slider("move", 0, 70, move, play=True),
    }
    return Explorer(_draw_race, controls, height=3.8)


def _race(cycle: Cycle, move: int) -> tuple[int, int, str]:
    """Return how many steps from the start the tortoise and the hare are, and a commentary."""
    meeting = cycle.period * max(1, -(-cycle.tail // cycle.period))
    if move < meeting:
        story = (
            f"The tortoise has taken {counted(move, 'step')}, and the hare has taken {2 * move}."
        )
        return move, 2 * move, story
    if move == meeting:
        moves = counted(move, "move")
        story = f"They meet after {moves}, which is a multiple of the period {cycle.period}."
        return move, move, story
    walked = min(move - meeting - 1, cycle.tail)
    steps = counted(walked, "step")
    story = (
        f"They meet at the first state of the cycle, after {steps}. This is the length of the tail."
        if walked == cycle.tail
        else f"The tortoise went back to the start. Since then, each has taken {steps}."
    )
    return walked, meeting + walked, story


def _rho(cycle: Cycle) -> Floats:
    """Place the states of the tail on a line, leading to a ring for the cycle."""
    angles = np.pi - 2 * np.pi * np.arange(cycle.period) / cycle.period
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) * min(1, 0.25 + cycle.period / 12)
    # A long tail winds back and forth, in rows that climb towards the ring.
    rows, along = np.divmod(np.arange(cycle.tail)[::-1], 10)
    along = np.where(rows % 2, 9 - along, along)
    line = np.column_stack([ring[0, 0] - 0.42 * (along + 1), -0.42 * rows])
    return np.vstack([line, ring])


def _draw_race(ax: Axes, c: int, start: int, move: int) -> str:
    def step(x: int) -> int:
        return (x * x + c) % _RHO_MODULUS

    cycle = generators.find_cycle(step, start)
    places = _rho(cycle)
    states = [start, *generators.from_function(step, start, _RHO_MODULUS).raw(len(places) - 1)]
    ax.plot(*places[[*range(len(places)), cycle.tail]].T, color=GREY, zorder=0)
    ax.plot(*places.T, "o", markersize=19, color="white", markeredgecolor=GREY)
    *positions, story = _race(cycle, move)
    runners = [("tortoise", "s", BLUE, 27), ("hare", "o", ORANGE, 22)]
    for steps, (name, shape, colour, size) in zip(positions, runners, strict=True):
        index = steps if steps < cycle.tail else cycle.tail + (steps - cycle.tail) % cycle.period
        ax.plot(*places[index], shape, ms=size, mfc="none", mec=colour, mew=3, label=name)
    for place, state in zip(places, states, strict=True):
        ax.annotate(str(state), place, ha="center", va="center", size=8)
    ax.legend(loc="upper left", markerscale=0.5)
    ax.set(xlim=(-5.5, 1.3), ylim=(-1.2, 1.2), aspect="equal")
    ax.set_title(f"x ← (x² + {c}) mod {_RHO_MODULUS}, from {start}; the cycle runs clockwise")
    ax.set_axis_off()
    return story


_BOXES: dict[str, Callable[[int], Integers]] = {
    "A": lambda count: LCG(1103515245, 12345, 2**31, seed=11).raw(count),
    "B": lambda count: generators.from_function(lambda x: (x**3 + 7) % 167, 1, 167).raw(count),
    "C": lambda count: MRG([1, 3], 11, seed=[0, 1]).raw(count),
    "D": lambda count: MRG([0, 1, 2], 5, seed=[0, 0, 1]).raw(count),
    "E": lambda count: LCG(1103515245, 12345, 2**31, seed=11).raw(count) >> 29,
}
_FUTURE = 12


def black_box(box: str = "A", seen: int = 6) -> Explorer:
    """Watch the outputs of an unknown generator, find its memory, and try to predict it.

    Examples
    --------
    >>> black_box(seen=20).message
    'The outputs fit the LCG with a = 1103515245, c = 12345, m = 2147483648. Of its 12 ...'
    """
    controls = {
        "box": Choice("black box", list(_BOXES), box),
        "seen": Scale("outputs seen", [6, 8, 12, 20, 50, 100, 300, 1000], seen),
    }
    return Explorer(_draw_black_box, controls, panels=2)


def _draw_black_box(left: Axes, right: Axes, box: str, seen: int) -> str:
    outputs = _BOXES[box](seen + _FUTURE)
    steps = np.arange(1, len(outputs) + 1)
    shown = slice(max(0, seen - 20), None)
    left.plot(steps[shown], outputs[shown], "o", markersize=4, color=BLUE, label="output")
    left.axvspan(seen + 0.5, seen + _FUTURE + 0.5, color="0.92", zorder=0, label="not yet seen")
    try:
        guess = generators.recover_lcg(outputs[:seen])
    except ValueError:
        caption = "No LCG fits these outputs, so there is no prediction."
    else:
        predicted = guess.raw(_FUTURE)
        left.plot(steps[seen:], predicted.astype(float), "x:", color=ORANGE, label="predicted")
        correct = (predicted == outputs[seen:]).sum()
        caption = (
            f"The outputs fit the LCG with a = {guess.a}, c = {guess.c}, m = {guess.m}. "
            f"Of its {_FUTURE} predictions, {correct} {'is' if correct == 1 else 'are'} right."
        )
    left.set(xlabel="step n", ylabel="output", title=f"box {box}")
    left.locator_params(integer=True)
    headroom(left, left.dataLim.ymax)
    _draw_step_tests(right, outputs[:seen])
    return caption


def _draw_step_tests(ax: Axes, outputs: Integers) -> None:
    ks = np.arange(1, min(5, len(outputs)))
    tests = [generators.step_test(outputs, k) for k in ks.tolist()]
    wrong = np.array([test.contradictions for test in tests])
    right = np.array([test.repeats for test in tests]) - wrong
    ax.bar_label(ax.bar(ks - 0.2, right, 0.4, color=BLUE, label="same next output"))
    ax.bar_label(ax.bar(ks + 0.2, wrong, 0.4, color=RED, hatch="//", label="contradiction"))
    ax.set(xticks=ks, xlabel="k", ylabel="repeats", title="step test: repeated groups of k outputs")
    ax.locator_params(axis="y", integer=True)
    headroom(ax, 1.1 * max(1, right.max(), wrong.max()))


_SMALL = (25173, 13849, 2**16)  # a full-period LCG whose whole cycle can be drawn
_SEEDINGS = ("seeds picked at random", "successive outputs as seeds", "split")


def streams(
    seeding: str = _SEEDINGS[0], runs: int = 8, length: int = 2000, seed: int = 1
) -> Explorer:
    """See where several runs fall on one generator's cycle, and how much they share.

    Examples
    --------
    >>> streams(seeding="split").message
    '0 pairs of runs overlap. Of the 16,000 values, 0 were already used by another run. ...'
    """
    controls = {
        "seeding": Choice("runs start from", _SEEDINGS, seeding),
        "runs": Slider("runs", 2, 16, runs),
        "length": Scale("values per run", [100, 200, 500, 1000, 2000, 4000, 8000], length),
        "seed": Seed(seed),
    }
    return Explorer(_draw_streams, controls)


@functools.cache
def _places_on_cycle() -> Integers:
    return np.argsort(LCG(*_SMALL, seed=0).raw(_SMALL[2]))


def _draw_streams(ax: Axes, seeding: str, runs: int, length: int, seed: int) -> str:
    master, period = LCG(*_SMALL, seed), _SMALL[2]
    if seeding == "split":
        if runs * length > period:
            raise ValueError(
                f"{runs} runs of {length:,} values need {runs * length:,} values, but the period "
                f"is only {period:,}. Lower “runs” or “values per run”"
            )
        outputs = [stream.raw(length) for stream in master.split(runs, length)]
    else:
        picker = generators.PCG64(seed) if seeding == _SEEDINGS[0] else master
        outputs = [LCG(*_SMALL, start).raw(length) for start in picker.raw(runs)]
    places = _places_on_cycle()[np.array(outputs)]
    uses = np.bincount(places.ravel(), minlength=period)
    for row, run in enumerate(places, start=1):
        ax.broken_barh(_stretches(run), (row - 0.35, 0.7), color=BLUE)
        ax.broken_barh(_stretches(run[uses[run] > 1]), (row - 0.35, 0.7), color=ORANGE)
    ax.set(xlim=(0, period), ylim=(runs + 0.6, 0.4), xlabel="position on the cycle", ylabel="run")
    ax.set_title("a generator of period 65,536; overlaps are orange")
    ax.locator_params(axis="y", integer=True)
    shared = places.size - np.count_nonzero(uses)
    apart = (places[:, None, 0] - places[:, 0]) % period
    pairs = np.triu(np.minimum(apart, period - apart) < length, k=1).sum()
    return (
        f"{counted(pairs, 'pair')} of runs {'overlaps' if pairs == 1 else 'overlap'}. "
        f"Of the {places.size:,} values, {shared:,} were already used by another run. "
        f"Together the runs need {percent(places.size / period, 0)} of the period."
    )


def _stretches(places: Integers) -> list[tuple[int, int]]:
    """Return the start and the length of each unbroken stretch of positions."""
    pieces = np.split(places, np.flatnonzero(np.diff(places) != 1) + 1)
    return [(piece[0], len(piece)) for piece in pieces if len(piece)]
