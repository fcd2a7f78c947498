"""Warnings about statistics that are calculated correctly, but that would mislead a reader."""

from __future__ import annotations

import numpy as np

from coursekit import _checks
from coursekit._types import Booleans, Floats
from coursekit.queues._model.schedules import JUST_BELOW

_TOO_MANY_UNFINISHED = 0.05  # We warn if a larger fraction of the customers is left out.
_TOO_LARGE_A_BIAS = 0.05  # We warn if a mean is too low by a larger fraction than this.
_TOO_MUCH_OVERTIME = 0.05  # We warn if overtime adds more than this to a utilisation.


def warn_of_unfinished(name: str, counted: int, unfinished: int) -> None:
    """Warn if the statistic ``name`` leaves out a large fraction of the customers."""
    if counted and unfinished > _TOO_MANY_UNFINISHED * (counted + unfinished):
        _warn_to_drain(name, counted, unfinished)


def checked_mean(name: str, total: float, counted: int, so_far: Floats) -> float:
    """Return total / counted, with a warning if leaving out the unfinished customers biases it.

    ``so_far`` has the time that each unfinished customer had spent by the horizon. Their final
    times would be even longer, so a few of them can be enough to show a bias.
    """
    if not counted:
        return np.nan
    mean = total / counted
    mean_of_everyone = (total + so_far.sum()) / (counted + len(so_far))
    if mean_of_everyone > (1 + _TOO_LARGE_A_BIAS) * mean:
        _warn_to_drain(name, counted, len(so_far))
    else:
        warn_of_unfinished(name, counted, len(so_far))
    return mean


def _warn_to_drain(name: str, counted: int, unfinished: int) -> None:
    _checks.warn(
        f"{name} leaves out {unfinished:,} of {counted + unfinished:,} customers, who were still "
        "in the system at the horizon. Such customers often have the longest waits. To serve and "
        "count everyone, run the model with drain=True"
    )


def warn_of_overtime(work: float, overtime: float, on_duty: float) -> None:
    """Warn if overtime is a large part of a utilisation, which is work / on_duty."""
    if overtime and not on_duty:
        _checks.warn(
            "utilisation is not defined, because nobody was on duty while this work was done. "
            "Use mean_busy or overtime"
        )
    elif overtime > _TOO_MUCH_OVERTIME * on_duty or (overtime and work > on_duty):
        _checks.warn(
            f"utilisation includes an overtime of {overtime:.4g}, during which servers were "
            "finishing services after their shifts. Without that overtime, the utilisation is "
            f"{(work - overtime) / on_duty:.3g}"
        )


def looks_cut_by_time(chosen: Booleans, arrivals: Floats, horizon: float) -> bool:
    """Tell whether a selection leaves out the start or the end of a run, and not by chance."""
    places = np.flatnonzero(chosen)
    if not 0 < len(places) < len(chosen):
        return False
    first, last = places[0], places[-1]
    left_out = first + (len(chosen) - 1 - last)
    # This is the probability of skipping so many customers, if they were selected at random.
    by_chance = (1 - len(places) / (last - first + 1)) ** left_out
    empty_time = (arrivals[first] - arrivals[0]) + (arrivals[-1] - arrivals[last])
    return bool(by_chance < 1e-6 and empty_time > 0.02 * horizon)


def warn_of_cut(name: str) -> None:
    """Warn that the time average ``name`` of a selection includes time that the user cut off."""
    _checks.warn(
        f"{name} is averaged over the whole run, but these customers were selected from only a "
        "part of the run. To delete a warm-up, use after(time) in place of select. To look at "
        "each part of the run, use by_period"
    )


def warn_of_late_arrivals(arrivals: Floats, rota_end: float, last_entry: float) -> None:
    """Warn if a drain made servers stay for customers who entered after the end of the rota."""
    if ((rota_end < arrivals * JUST_BELOW) & (arrivals <= last_entry)).any():
        _checks.warn(
            f"a rota ends at {rota_end:g}, but customers kept arriving until {last_entry:.4g}. "
            "Because of drain=True, the rota's last servers stayed to serve them. Make the rota "
            "last until the horizon, or stop the arrivals earlier"
        )
