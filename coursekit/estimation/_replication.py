"""Running a model many times, each with a stream of its own, on any number of workers."""

from __future__ import annotations

import numbers
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._types import Array
from coursekit.estimation._progress import ProgressBar
from coursekit.generators import MT19937, LinearGenerator, Stream

# A model takes an rng: NumPy's, or a stream of the generator that was given as the seed.
Model: TypeAlias = Callable[[Any], object]
SeedOrGenerator: TypeAlias = int | np.random.Generator | LinearGenerator | MT19937
_Starts: TypeAlias = Sequence[int | Stream]  # for each run, its index or its stream

MOST_RUNS = 10**7
_TASKS = 200  # enough to share out evenly and to show progress, too few to cost anything


class ReplicationError(RuntimeError):
    """One run of a model failed.

    Attributes
    ----------
    index : int
        The first run that failed, counted from 0.
    results : list
        What the runs before it gave.
    """

    index: int
    results: list[object]


def replication_rng(seed: int, index: int) -> np.random.Generator:
    """Return the generator that `replicate` gives to one run, so that it can be repeated alone.

    Examples
    --------
    >>> def model(rng):
    ...     return rng.random()
    >>> bool(model(replication_rng(seed=1, index=2)) == replicate(model, 5, seed=1)[2])
    True
    """
    seed, index = _checks.integer("seed", seed, low=0), _checks.integer("index", index, low=0)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))


def replicate(
    model: Model, n: int, seed: SeedOrGenerator, jobs: int = 1, *, progress: bool = True
) -> Array:
    """Run a model ``n`` times, and return the results in order.

    The stream of a run depends only on the seed and on its index. So the results are the same for
    any number of workers, and two models replicated from one seed get common random numbers.

    Parameters
    ----------
    model : callable
        Takes an ``rng``, and returns a number, an array of a fixed shape, or any other object.
    n : int
        At most ten million.
    seed : int, or a generator
        A generator of the course that has ``split`` is split into n streams. From a NumPy
        generator, a seed is drawn.
    jobs : int
        The number of worker processes; -1 for one on each core. Starting them takes about a
        second. Inside ``joblib.parallel_config(backend="dask")`` the cluster is used instead.
    progress : bool
        Show a bar once the work has lasted two seconds, unless TQDM_DISABLE is set.

    Raises
    ------
    ReplicationError
        If a run fails. It says which, and how to repeat it alone.

    See Also
    --------
    summarise : An interval for each output, if the model returns a dictionary.
    until_precise : As many runs as a precision needs.
    replication_rng : The generator of one run.

    Examples
    --------
    >>> replicate(lambda rng: rng.integers(1, 7), n=5, seed=1)
    array([1, 6, 3, 2, 5])
    """
    n = _checks.integer("n", n, low=1, high=MOST_RUNS)
    runs = Runs(model, seed, n, jobs)
    with ProgressBar(n, progress) as bar:
        runs.extend(n, bar)
    runs.warn()
    _warn_if_constant(runs.results)
    return _as_array(runs.results)


def _warn_if_constant(results: list[object]) -> None:
    """Warn if every run gave the same result, unless that result is a round number."""
    rows = [list(x.values()) if isinstance(x, Mapping) else [x] for x in results[:1000]]
    if len(rows) < 3 or not all(isinstance(value, numbers.Real) for row in rows for value in row):
        return
    odd = [value for value in rows[0] if isinstance(value, float) and value % 0.5]
    if odd and all(row == rows[0] for row in rows) and all(x == results[0] for x in results):
        count = len(results)
        _checks.warn(
            f"all {count:,} runs gave {odd[0]:g}: does the model use the rng that it is given?"
        )


def _as_array(results: list[object]) -> Array:
    try:
        return np.array(results)
    except ValueError:  # they have different shapes
        return np.fromiter(results, dtype=object, count=len(results))


def repeatable(seed: SeedOrGenerator) -> SeedOrGenerator:
    """Return a seed that gives the same runs at each use. A NumPy generator would move on."""
    return int(seed.integers(2**63)) if isinstance(seed, np.random.Generator) else seed


@dataclass(frozen=True)
class _Failure:
    summary: str
    details: str


_Outcome: TypeAlias = tuple[object, list[str]] | _Failure  # a result and its warnings


def _run(model: Model, seed: int, starts: _Starts) -> list[_Outcome]:
    """Do a worker's task: give a result and its warnings for each run, up to any failure."""
    done: list[_Outcome] = []
    for start in starts:
        try:
            with _checks.collected_warnings() as notes:
                result = model(replication_rng(seed, start) if isinstance(start, int) else start)
            if result is None:
                raise TypeError("the model returned None. Is a return missing?")
        except Exception as error:
            return [*done, _Failure(f"{type(error).__name__}: {error}", traceback.format_exc())]
        done.append((result, notes))
    return done


class Runs:
    """The results so far of up to ``most`` runs of a model, and the warnings that each gave."""

    def __init__(self, model: Model, seed: SeedOrGenerator, most: int, jobs: int) -> None:
        _checks.function("model", model, of="rng")
        self._model, self._jobs = model, _checks.integer("jobs", jobs, low=-1, high=1024)
        if self._jobs == 0:
            raise ValueError("jobs must be at least 1, or -1 for one on each core; got 0")
        seed = repeatable(seed)
        self._seed = 0
        self._starts: _Starts = range(most)
        if hasattr(seed, "split") and hasattr(seed, "random"):
            self._starts = seed.split(most)
        else:
            self._seed = _checks.integer("seed, unless it has split(),", seed, low=0)
        self.results: list[Any] = []
        self.warnings: dict[int, str] = {}

    def extend(self, total: int, bar: ProgressBar) -> None:
        """Make more runs, until there are ``total``."""
        first = len(self.results)
        step = -((first - total) // _TASKS)
        tasks = [self._starts[i : min(i + step, total)] for i in range(first, total, step)]
        with self._started(tasks) as finished:
            for task in finished:
                for outcome in task:
                    self._record(outcome)
                bar.update(len(task))

    @contextmanager
    def _started(self, tasks: list[_Starts]) -> Iterator[Iterator[list[_Outcome]]]:
        from joblib import Parallel, delayed, parallel  # slow to load

        # A cluster sets its own number of workers. With one, spare the cost of dispatching.
        if parallel.get_active_backend()[0].effective_n_jobs(self._jobs) == 1:
            yield (_run(self._model, self._seed, task) for task in tasks)
            return
        work = (delayed(_run)(self._model, self._seed, task) for task in tasks)
        finished = Parallel(self._jobs, return_as="generator")(work)
        try:
            yield finished
        except BaseException:
            with warnings.catch_warnings(action="ignore"):  # joblib regrets the unused tasks
                finished.close()
            raise

    def _record(self, outcome: _Outcome) -> None:
        index = len(self.results)
        if isinstance(outcome, _Failure):
            alone = f"estimation.replication_rng(seed={self._seed}, index={index})"
            if not isinstance(self._starts, range):
                alone = f"a fresh generator's split({len(self._starts)})[{index}]"
            error = ReplicationError(
                f"run {index} failed with {outcome.summary}\nTo repeat it alone, give the model "
                f"{alone}"
            )
            error.index, error.results = index, self.results
            error.add_note(f"\n{outcome.details}")
            raise error
        result, notes = outcome
        self.results.append(result)
        if notes:
            self.warnings[index] = notes[0]

    def warn(self) -> None:
        """Sum up in one warning those of all the runs, which a worker would keep to itself."""
        if self.warnings:
            index, message = next(iter(self.warnings.items()))
            counted = f"{len(self.warnings):,} of {len(self.results):,} runs"
            _checks.warn(f"{counted} gave a warning. The warning for run {index} was: {message}")
