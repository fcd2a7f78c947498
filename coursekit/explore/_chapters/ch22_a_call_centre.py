"""Explorers of a call centre: patience, the rota, and a class that goes first."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, queues
from coursekit._drawing.style import BLUE, ORANGE, headroom, plain_log
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import decimals, percent
from coursekit.variates import Exponential

_CALLS = 30_000
_PATIENCE = [0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30]
_DAY, _DAYS, _TALK = 1440, 15, 30  # minutes; and the days that are simulated
_HOURS = np.arange(0, 24, 0.25)
_FROM_PEAKS = (_HOURS[:, None] + 0.125 - [10.5, 15.5]) / [1.6, 1.8]
_RATES = 0.3 + np.exp(-(_FROM_PEAKS**2)) @ [2.4, 1.6]
_CALLS_BY_HOUR = queues.Rates(dict(zip(60 * _HOURS, _RATES, strict=True)), _DAY)
_SHIFTS, _NIGHT = (8, 10, 12, 14, 16, 18), 12  # the hours at which they start; agents from 20:00


def patience(mean_patience: float = 2, agents: int = 50, seed: int = 1) -> Explorer:
    """Let callers abandon the queue, at a centre with 48 calls a minute of mean length 1 minute.

    Examples
    --------
    >>> print(patience().message)
    In Erlang A, 3.1% of callers abandon, and the mean wait is 3.7 s. If nobody abandoned, ...
    """
    controls = {
        "mean_patience": Scale("patience, min", _PATIENCE, mean_patience),
        "agents": Slider("agents", 40, 60, agents),
        "seed": Seed(seed),
    }
    return Explorer(_draw_patience, controls, panels=2)


def _draw_patience(left: Axes, right: Axes, mean_patience: float, agents: int, seed: int) -> str:
    lasting = Exponential(1 / mean_patience)
    model = Exponential(48), Exponential(1), agents
    trace = queues.simulate(*model, patience=lasting, customers=_CALLS, rng=seed)
    grid = np.geomspace(0.04, 40, 25)
    exact = [queues.theory.erlang_a(48, 1, 1 / mean, agents) for mean in grid]
    for ax, label, curve, found in [
        (
            left,
            "% who abandon",
            [100 * x.abandonment for x in exact],
            100 * trace.abandoned / _CALLS,
        ),
        (right, "mean wait (s)", [60 * x.mean_wait for x in exact], 60 * trace.mean_wait_of_all),
    ]:
        ax.semilogx(grid, curve, label="Erlang A", **plots.THEORY)
        ax.plot(mean_patience, found, "o", color=BLUE, label="simulated")
        ax.set(xlabel="mean patience (minutes)", ylabel=label)
        plain_log(ax.xaxis)
        headroom(ax, max(*curve, found))
    here = queues.theory.erlang_a(48, 1, 1 / mean_patience, agents)
    without = "the queue would grow for ever"
    if agents > 48:
        without = f"the wait would be {60 * queues.theory.mmc(48, 1, agents).mean_wait:.1f} s"
    return (
        f"In Erlang A, {percent(here.abandonment, 1)} of callers abandon, and the mean wait is "
        f"{decimals(60 * here.mean_wait, 1)} s. If nobody abandoned, {without}. The dots are "
        f"from {_CALLS:,} simulated calls."
    )


def rota(
    from_8: int = 45,
    from_10: int = 45,
    from_12: int = 45,
    from_14: int = 45,
    from_16: int = 45,
    from_18: int = 45,
    seed: int = 1,
) -> Explorer:
    """Choose the number of agents on six shifts of two hours, and see when callers abandon.

    There are 12 agents at night. The mean length of a call is 30 minutes, and the mean patience
    is 10 minutes.

    Examples
    --------
    >>> print(rota().message)
    This rota costs 684 agent-hours a day. ...
    """
    counts = from_8, from_10, from_12, from_14, from_16, from_18
    controls = {
        f"from_{hour}": Slider(f"from {hour}:00", 0, 100, count)
        for hour, count in zip(_SHIFTS, counts, strict=True)
    }
    return Explorer(_draw_rota, controls | {"seed": Seed(seed)}, panels=2)


def _draw_rota(left: Axes, right: Axes, seed: int, **counts: int) -> str:
    on_duty = {60 * hour: counts[f"from_{hour}"] for hour in _SHIFTS} | {60 * 20: _NIGHT}
    shifts = queues.Shifts(on_duty, _DAY)  # type: ignore[arg-type]
    model = _CALLS_BY_HOUR, Exponential(1 / _TALK), shifts
    trace = queues.simulate(*model, patience=Exponential(0.1), horizon=_DAYS * _DAY, rng=seed)
    edges = np.append(shifts.times / 60, 24)
    left.stairs(shifts.values, edges, baseline=None, color=ORANGE, linewidth=2, label="agents")
    left.plot(_HOURS + 0.125, _TALK * _RATES, label="offered load", **plots.THEORY)
    left.set_ylabel("agents or calls")
    headroom(left, 100)
    hours = (trace.arrivals % _DAY // 60).astype(int)
    lost = np.bincount(hours, ~np.isnan(trace.abandonments), 24) / np.bincount(hours, minlength=24)
    right.stairs(100 * lost, np.arange(25), fill=True, color=BLUE)
    right.set(ylabel="% who abandon", ylim=(0, max(50, 105 * lost.max())))
    for ax in (left, right):
        ax.set(xlabel="hour of the day", xlim=(0, 24), xticks=range(0, 25, 4))
    return (
        f"This rota costs {24 * shifts.mean:.0f} agent-hours a day. Over {_DAYS} days, "
        f"{percent(trace.abandoned / trace.arrived, 1)} of callers abandon, and "
        f"{percent(trace.service_level(within=1), 0)} are answered within a minute."
    )


def priorities(
    gold_share: float = 0.35, load: float = 0.8, rule: str = "finish the call", seed: int = 1
) -> Explorer:
    """Let gold customers go first, at one server whose services have a mean of 1.

    Examples
    --------
    >>> print(priorities().message)
    The exact mean wait is 1.11 for gold customers and 5.56 for plain customers. ...
    """
    controls = {
        "gold_share": Slider("gold fraction", 0.05, 0.95, gold_share, step=0.05),
        "load": Slider("load", 0.5, 0.9, load, step=0.05),
        "rule": Choice("for gold", ["finish the call", "interrupt it"], rule),
        "seed": Seed(seed),
    }
    return Explorer(_draw_priorities, controls)


@lru_cache(maxsize=1000)
def _exact_waits(share: float, load: float, preempt: bool) -> tuple[float, float]:
    rates = {"gold": share * load, "plain": (1 - share) * load}
    waits = queues.theory.cobham(rates, Exponential(1), {"gold": 0, "plain": 1}, preempt)
    return waits["gold"], waits["plain"]


def _draw_priorities(ax: Axes, gold_share: float, load: float, rule: str, seed: int) -> str:
    preempt, shares = rule == "interrupt it", np.linspace(0.02, 0.98, 49)
    gaps = {"gold": Exponential(gold_share * load), "plain": Exponential((1 - gold_share) * load)}
    order = {"gold": 0, "plain": 1}
    trace = queues.simulate(
        gaps, Exponential(1), priority=order, preempt=preempt, customers=_CALLS, rng=seed
    )
    curves = np.array([_exact_waits(share, load, preempt) for share in shares.tolist()])
    found = [trace.waits[trace.classes == kind].mean() for kind in order]
    ax.plot(shares, curves, label=["Cobham's formula", None], **plots.THEORY)
    ax.axhline(fifo := load / (1 - load), color="grey", linewidth=1, label="no priorities")
    for kind, wait, colour in zip(order, found, (ORANGE, BLUE), strict=True):
        ax.plot(gold_share, wait, "o", color=colour, label=f"{kind}, simulated")
    ax.set(xlabel="fraction of customers who are gold", ylabel="mean wait", xlim=(0, 1))
    headroom(ax, max(curves.max(), *found), columns=4)
    gold, plain = _exact_waits(gold_share, load, preempt)
    return (
        f"The exact mean wait is {gold:.2f} for gold customers and {plain:.2f} for plain "
        f"customers. The overall mean is {gold_share * gold + (1 - gold_share) * plain:.2f}. "
        f"With no priorities it is {fifo:.2f}."
    )
