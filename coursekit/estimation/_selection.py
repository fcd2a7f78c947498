"""Choosing the system with the least mean, by a race from which the losers drop out."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np

from coursekit import _checks
from coursekit._display import Result
from coursekit._types import Floats
from coursekit.estimation._intervals import observations
from coursekit.estimation._progress import ProgressBar
from coursekit.estimation._replication import (
    MOST_RUNS,
    Model,
    ReplicationError,
    Runs,
    SeedOrGenerator,
    repeatable,
)

_MOST_SYSTEMS = 1000


@dataclass(frozen=True, repr=False, eq=False)
class Selection(Result):
    """The winner of a race, and how it won.

    Attributes
    ----------
    best : name
    reached : bool
        False if the budget ran out first. ``best`` is then only the leader, with no guarantee.
    delta, confidence : float
        The promise. It does not say that the winner leads: of two equal systems, one wins too.
    results : dict of ndarray
        Of each system, for as long as it stayed in the race. The winner's flatter it.
    """

    best: Hashable
    reached: bool
    delta: float
    confidence: float
    results: dict[Hashable, Floats]

    @property
    def runs(self) -> dict[Hashable, int]:
        """How many runs of each system the choice rests on."""
        return {name: len(values) for name, values in self.results.items()}

    def _summary(self) -> dict[str, object]:
        promise = (
            f"right at least {100 * self.confidence:g}% of the time if the best leads by "
            f"{self.delta:g}; among systems that are closer, or equal, any may win"
        )
        runs = sum(self.runs.values())
        return {"best": self.best, "runs": runs, "promise": promise if self.reached else "none"}


def select_best(
    models: Mapping[Hashable, Model],
    delta: float,
    seed: SeedOrGenerator = 1,
    confidence: float = 0.95,
    *,
    least: int = 20,
    budget: int = 10_000,
    jobs: int = 1,
    progress: bool = True,
) -> Selection:
    """Find the model with the least mean, by Kim and Nelson's sequential procedure.

    If the best leads all others by ``delta`` or more, it is chosen with a probability of at least
    ``confidence``. That is proved for normal results, with any variances and any correlation
    between the systems. So let each run be an average, and not a count of a rare event.

    Parameters
    ----------
    models : dict
        From each of 2 to 1,000 names to a function that takes an ``rng`` and returns one number.
        To find the greatest mean, return its negative.
    delta : float
        The smallest difference worth detecting. Halving it can take four times the runs.
    seed, jobs, progress
        As for `replicate`. Run i of every model gets the same stream: common random numbers.
    confidence : float
        Above 0.5.
    least : int
        The runs of each model that come first, to measure the variances.
    budget : int
        The most runs of any one model. If they are not enough there is a warning.

    References
    ----------
    Kim and Nelson (2001), "A fully sequential procedure for indifference-zone selection in
    simulation", ACM Transactions on Modeling and Computer Simulation 11.

    Examples
    --------
    >>> models = {"steady": lambda rng: rng.normal(10, 1), "wild": lambda rng: rng.normal(9, 3)}
    >>> select_best(models, delta=0.5).best
    'wild'
    """
    delta, least = _checked_delta(delta), _checks.integer("least", least, low=2)
    if _checks.confidence_level(confidence) <= 0.5:
        raise ValueError(f"confidence must be above 0.5, such as 0.95; got {confidence}")
    budget = _checks.integer("budget, which includes the first runs,", budget, least, MOST_RUNS)
    with ProgressBar(None, progress) as bar:
        systems = _systems(models, seed, least, budget, jobs, bar)
        first = np.array([[system.result(i) for i in range(least)] for system in systems])
        variances = np.array([(first - row).var(axis=1, ddof=1) for row in first])
        margins = _h_squared(len(systems), least, confidence) * variances / (2 * delta)
        survivors = _race(systems, margins, delta, least, budget)
    for system in systems:
        system.runs.warn()
    results = {system.name: system.results for system in systems}
    best, *rivals = sorted((x.name for x in survivors), key=lambda name: results[name].sum())
    undecided = [
        x for x in rivals if len(results[x]) == budget and (results[x] != results[best]).any()
    ]
    if doubt := _doubt(results, best, rivals, undecided):
        _checks.warn(doubt)
    return Selection(best, not undecided, delta, confidence, results)


def _checked_delta(delta: float) -> float:
    if _checks.real("delta", delta) <= 0:
        raise ValueError(
            f"delta must be greater than 0, got {delta:g}: two systems may differ by so little "
            "that no number of runs tells them apart. Give the smallest difference that matters"
        )
    return _checks.positive("delta", delta)


def _h_squared(systems: int, least: int, confidence: float) -> float:
    """Return the constant that shares the risk among the rivals, and allows for few first runs."""
    return (least - 1) * ((2 * (1 - confidence) / (systems - 1)) ** (-2 / (least - 1)) - 1)


class _System:
    """One model's results. They are made a little ahead, so that workers get whole tasks."""

    def __init__(
        self, name: Hashable, runs: Runs, least: int, budget: int, bar: ProgressBar
    ) -> None:
        self.name, self.runs, self.used = name, runs, 0
        self._least, self._budget, self._bar = least, budget, bar
        self._values: list[float] = []

    def result(self, index: int) -> float:
        """Return what this run gives."""
        if index >= len(self._values):
            self._extend(min(self._budget, max(self._least, index + 2 + index // 10)))
        self.used = index + 1
        return self._values[index]

    def _extend(self, total: int) -> None:
        try:
            self.runs.extend(total, self._bar)
        except ReplicationError as error:
            error.args = (f"in the model {self.name!r}, {error}",)
            raise
        name = f"the results of {self.name!r}"  # a NaN here is no lost customer, to be left out
        self._values = observations(name, _checks.finite_array(name, self.runs.results)).tolist()

    @property
    def results(self) -> Floats:
        """Those that the race has looked at."""
        return np.array(self._values[: self.used])


def _systems(
    models: Mapping[Hashable, Model],
    seed: SeedOrGenerator,
    least: int,
    budget: int,
    jobs: int,
    bar: ProgressBar,
) -> list[_System]:
    if not isinstance(models, Mapping):
        raise TypeError(f"models must be a dictionary by name, got {_checks.shown(models)}")
    _checks.integer("the number of models", len(models), low=2, high=_MOST_SYSTEMS)
    seed = repeatable(seed)  # once, so that all the models share it
    return [
        _System(name, Runs(models[name], seed, budget, jobs), least, budget, bar) for name in models
    ]


def _race(
    systems: list[_System], margins: Floats, delta: float, least: int, budget: int
) -> list[_System]:
    """Drop any system whose total is too far above another's. The margins shrink with each run."""
    totals = np.array([system.results.sum() for system in systems])
    for runs in range(least, budget + 1):
        allowed = np.maximum(0, margins - runs * delta / 2)
        stays = (totals[:, None] - totals <= allowed).all(axis=1)
        if not stays.all():
            systems = [system for system, kept in zip(systems, stays, strict=True) if kept]
            totals, margins = totals[stays], margins[np.ix_(stays, stays)]
        if runs == budget or margins.max() <= runs * delta / 2:  # one is left, or an exact tie
            break
        totals += [system.result(runs) for system in systems]
    return systems


def _doubt(
    results: dict[Hashable, Floats],
    best: Hashable,
    rivals: list[Hashable],
    undecided: list[Hashable],
) -> str:
    """Say why the winner may not be what it seems, given the rivals that never dropped out."""
    if undecided:
        return (
            f"the budget of {len(results[best]):,} runs is spent, and {best!r} is not yet clear of "
            f"{_checks.shown(undecided)}: they are equal or nearly so. Take any of them, or raise "
            "delta or the budget"
        )
    if rivals:
        return (
            f"{best!r} ties exactly with {_checks.shown(rivals)}: they are the same system, or "
            "differ only in an event that these runs never met"
        )
    if np.ptp(results[best]) == 0:
        return (
            f"{best!r} gave {results[best][0]:g} in every run. If a rare event can change that, "
            "the race has not allowed for it: raise least, or make each run the mean of many"
        )
    return ""
