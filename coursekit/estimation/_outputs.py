"""Runs that each give several outputs, as a dictionary of numbers."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Hashable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._display import Table
from coursekit._types import Array, Booleans
from coursekit.estimation._intervals import (
    Interval,
    Intervals,
    has_dictionaries,
    mean_interval,
    proportion_interval,
)

ManyOutputs: TypeAlias = Sequence[Mapping[str, float]]  # There is one dictionary for each run.


class Summary(Intervals):
    """A dictionary with an interval for the mean of each output. It is shown as a table."""

    def _table(self) -> Table:
        rows = tuple((name, *interval._rounded()) for name, interval in self.items())
        return Table(("", "estimate", "low", "high"), rows)


def summarise(runs: ManyOutputs | Array, confidence: float = 0.95) -> Summary:
    """Return an interval for the mean of each output, from runs that each gave a dictionary.

    Each interval has the given confidence on its own. A number gets Student's interval, and an
    output that is always True or False gets Wilson's interval for the probability of True. If an
    output is NaN in some runs, then its interval leaves out those runs, with a warning.

    See Also
    --------
    paired : The same table, for the differences between two designs.

    Examples
    --------
    >>> days = [{"wait": 9, "late": True}, {"wait": 10, "late": False}, {"wait": 11, "late": False}]
    >>> summarise(days)
          estimate      low    high
    wait        10    7.516   12.48
    late    0.3333  0.06149  0.7923
    >>> summarise(days)["wait"].estimate
    10.0
    """
    confidence = _checks.confidence_level(confidence)
    intervals: dict[Hashable, Interval] = {}
    for name, values in by_output("runs", runs).items():
        is_defined = defined_runs(name, values)
        given = itertools.compress((run[name] for run in runs), is_defined)  # type: ignore[index]
        if all(isinstance(value, bool | np.bool_) for value in given):
            successes, trials = int(np.nansum(values)), int(is_defined.sum())
            intervals[name] = proportion_interval(successes, trials, confidence)
        else:
            intervals[name] = mean_interval(values[is_defined], confidence)
    return Summary(intervals)


def by_output(name: str, runs: object) -> dict[Hashable, Array]:
    """Return an array for each output, with its value in every run."""
    if not has_dictionaries(runs):
        raise TypeError(
            f"{name} must have a dictionary for each run, as replicate gives if the model returns "
            f"one; got {_checks.shown(runs)}. For runs that give one number, use mean_interval"
        )
    rows = list(runs)
    if len(rows) < 2 or not rows[0]:
        raise ValueError(f"{name} must have at least two runs, each with at least one output")
    for index, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise TypeError(f"run {index} gave {_checks.shown(row)}, which is not a dictionary")
        require_same_outputs("run 0", rows[0], f"run {index}", row)
    return {key: _values(key, [row[key] for row in rows]) for key in rows[0]}


def require_same_outputs(
    name: str,
    outputs: Mapping[Hashable, object],
    other_name: str,
    others: Mapping[Hashable, object],
) -> None:
    """Refuse two dictionaries that have different keys."""
    if outputs.keys() == others.keys():
        return
    key = next(key for key in [*outputs, *others] if (key in outputs) != (key in others))
    has, lacks = (name, other_name) if key in outputs else (other_name, name)
    raise ValueError(
        f"{has} has the output {key!r}, but {lacks} does not. Every run must return the same keys. "
        "If an output has no value in some run, then return math.nan for that output"
    )


def _values(key: Hashable, values: list[object]) -> Array:
    for index, value in enumerate(values):
        is_number = isinstance(value, numbers.Real | np.bool_)
        if not is_number or abs(value) > 1e100:  # type: ignore[arg-type]
            raise (ValueError if is_number else TypeError)(
                f"the output {key!r} must be one finite number in each run, but run {index} gave "
                f"{_checks.shown(value)}"
            )
    return np.array(values, float)


def defined_runs(key: Hashable, values: Array) -> Booleans:
    """Return True for each run in which an output is not NaN, and warn of the other runs."""
    is_defined = ~np.isnan(values)
    said = f"the output {key!r} is NaN in {(~is_defined).sum():,} of {len(values):,} runs"
    if is_defined.sum() < 2:
        raise ValueError(f"{said}, and an interval needs at least two values")
    if not is_defined.all():
        _checks.warn(f"{said}, such as run {is_defined.argmin()}. Its interval leaves them out")
    return is_defined
