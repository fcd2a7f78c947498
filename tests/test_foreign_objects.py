"""SciPy's distributions, pandas' Series, dates and masked arrays, wherever ours are taken."""

import datetime
import doctest
import functools
import importlib
import inspect
import re
import sys
import typing
import zoneinfo

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import coursekit
from coursekit import (
    data,
    estimation,
    generators,
    lattice,
    montecarlo,
    plots,
    processes,
    queues,
    variates,
)

PACKAGES = re.findall(r"^``(\w+)``", coursekit.__doc__, re.MULTILINE)
MODULES = [importlib.import_module(f"coursekit.{name}") for name in PACKAGES] + [queues.theory]
AN_ARRAY = re.compile(r"_array_like|ArrayLike|Sequence\[(int|float)\]|Iterable\[int\]")


def array_arguments(function):
    hints = typing.get_type_hints(function)
    return [name for name, hint in hints.items() if name != "return" and AN_ARRAY.search(str(hint))]


def takers():
    """Yield each public function or method that takes an array: its owner, name and examples."""
    for module in MODULES:
        for thing in (getattr(module, name) for name in module.__all__):
            if inspect.isfunction(thing):
                found = [(sys.modules[thing.__module__], thing.__name__, thing)]
            else:
                methods = vars(thing).items() if inspect.isclass(thing) else ()
                found = [(thing, n, thing if n == "__init__" else m) for n, m in methods]
            for owner, name, documented in found:
                function = getattr(owner, name, None)
                has_example = ">>>" in str(documented.__doc__)
                if inspect.isfunction(function) and has_example and array_arguments(function):
                    yield pytest.param(owner, name, documented, id=documented.__qualname__)


def as_series(values):
    """With labels that lead astray whatever indexes it."""
    if not isinstance(values, list | tuple | range | np.ndarray):
        return values
    if np.array(values, dtype=object).ndim != 1:  # A list of unequal lists has one dimension.
        return values
    return pd.Series(values, index=range(len(values) + 4, 4, -1))


@pytest.mark.parametrize(("owner", "name", "documented"), list(takers()))
def test_every_example_holds_with_a_series_for_each_array(monkeypatch, owner, name, documented):
    function = getattr(owner, name)

    @functools.wraps(function)
    def given_series(*arguments, **options):
        bound = inspect.signature(function).bind(*arguments, **options)
        for key in set(array_arguments(function)) & set(bound.arguments):
            bound.arguments[key] = as_series(bound.arguments[key])
        return function(*bound.args, **bound.kwargs)

    monkeypatch.setattr(owner, name, given_series)
    names = dict(vars(sys.modules[documented.__module__]))
    example = doctest.DocTestParser().get_doctest(documented.__doc__, names, name, None, None)
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    assert doctest.DocTestRunner(optionflags=flags).run(example).failed == 0


def test_a_series_as_the_services_of_a_station_and_as_seeds():
    desk = queues.Station(as_series([3, 1, 4]), arrivals=as_series([0, 1, 2]))
    journeys = queues.simulate_network({"desk": desk}, horizon=99, rng=1)
    assert pd.DataFrame(journeys.columns()).departures.tolist() == [3, 4, 8]
    ours, theirs = (generators.named("mrg32k3a", f([1, 2, 3, 4, 5, 6])) for f in (list, as_series))
    assert ours.random() == theirs.random()
    with pytest.raises(TypeError, match="Empirical"):
        queues.simulate(variates.Constant(1), as_series([3, 1, 4]), customers=3, rng=1)


def test_a_trace_makes_a_table():
    trace = queues.replay([0, 1, 2], [3, 1, 4], capacity=2)
    table = pd.DataFrame(trace.columns())
    assert table.admitted.tolist() == [True, True, False]
    assert (table.waits.mean(), len(table.dropna())) == (trace.mean_wait, trace.finished)


STAMPS = pd.Series(pd.to_datetime(["2024-03-31 00:59", "2024-03-31 01:00", "2024-03-31 01:05"]))
PARIS = STAMPS.dt.tz_localize("UTC").dt.tz_convert(zoneinfo.ZoneInfo("Europe/Paris"))
SPANS = pd.Series(pd.to_timedelta([90, 30, 0.5], unit="s"))


@pytest.mark.parametrize(
    "arrivals",
    [
        STAMPS,
        pd.DatetimeIndex(STAMPS),
        STAMPS.to_numpy().astype("datetime64[m]"),
        list(STAMPS.to_numpy()),
        PARIS,  # whose clocks go from 01:59 to 03:00
        [stamp.to_pydatetime() for stamp in PARIS],
    ],
)
@pytest.mark.parametrize("services", [SPANS, [span.to_pytimedelta() for span in SPANS]])
def test_dates_and_durations_become_seconds(arrivals, services):
    trace = queues.replay(arrivals, services)
    assert trace.arrivals.tolist() == [0, 60, 360]
    assert trace.departures.tolist() == [90, 120, 360.5]


@pytest.mark.parametrize(
    "span", [np.timedelta64(5, "m"), np.timedelta64(300 * 10**9, "ns"), pd.Timedelta("5min")]
)
def test_one_duration_becomes_seconds_too(span):
    assert queues.replay([0], [1], horizon=span).horizon == variates.Constant(span).mean == 300


def test_days_count_from_the_first_and_a_missing_date_is_refused():
    days = [datetime.date(2024, 2, 28), datetime.date(2024, 3, 1)]
    assert variates.Empirical(days).mean == 86_400
    with pytest.raises(ValueError, match="NaN"):
        estimation.mean_interval(STAMPS.diff())
    with pytest.raises(TypeError, match="real numbers"):
        estimation.mean_interval(pd.Series(["1", "2"]))


@pytest.mark.parametrize(
    "call",
    [
        lambda: estimation.paired(STAMPS + SPANS, STAMPS),
        lambda: estimation.unpaired(STAMPS + SPANS, STAMPS),
        lambda: estimation.all_differences({"a": STAMPS, "b": STAMPS + SPANS}),
        lambda: queues.replay(STAMPS, STAMPS + SPANS),
        lambda: queues.replay(STAMPS, SPANS).in_system(STAMPS[1:]),
        lambda: queues.simulate_network(
            {name: queues.Station(SPANS, arrivals=STAMPS) for name in "ab"}, horizon=9, rng=1
        ),
    ],
)
def test_two_sets_of_dates_never_get_two_origins(call):
    with pytest.raises(TypeError, match="common origin"):
        call()


MASKED = np.ma.masked_equal([1, 2, 3, -999], -999)


def test_masked_values_are_left_out_of_a_sample():
    assert estimation.mean_interval(MASKED).estimate == variates.Empirical(MASKED).mean == 2
    assert estimation.unpaired(MASKED, [0, 2]).estimate == 1
    x = np.random.default_rng(1).exponential(size=100)
    assert data.fit(np.ma.masked_less(np.append(x, -1), 0), rng=1).best.law.mean == pytest.approx(
        x.mean(), rel=0.02
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda: estimation.paired(MASKED, [1, 2, 3, 4]),
        lambda: estimation.replication_interval([MASKED, MASKED]),
        lambda: queues.replay([0, 1, 2, 3], MASKED),
        lambda: variates.Discrete([1, 2, 3, 4], MASKED),
        lambda: variates.Normal().cdf(MASKED),
        lambda: generators.bit(abs(MASKED), 1),
        lambda: lattice.tuples(MASKED, 2),
        lambda: montecarlo.integral(lambda x: np.ma.masked_less(x[:, 0], 0.5), 1, 99, rng=1),
    ],
)
def test_masked_values_are_refused_where_places_matter(call):
    with pytest.raises(ValueError, match=r"masked|is nan at"):
        call()


WEIBULL = variates.Weibull(2, 3)
CONTINUOUS = [stats.weibull_min(2, scale=3), 3 * stats.make_distribution(stats.weibull_min)(c=2)]
USES = {
    "simulate": lambda law, rng: queues.simulate(law, law, customers=99, rng=rng).waits,
    "network": lambda law, rng: (
        queues.simulate_network(
            {"a": queues.Station(law, interarrival=law)}, customers=99, rng=rng
        ).departures
    ),
    "mg1": lambda law, rng: queues.theory.mg1(0.1, law).mean_wait,
    "mixture": lambda law, rng: variates.Mixture([law, variates.Die()], [1, 1]).sample(99, rng),
    "truncated": lambda law, rng: variates.Truncated(law, 1, 4).sample(99, rng),
    "rejection": lambda law, rng: variates.Rejection(WEIBULL.pdf, law, 2).sample(99, rng),
    "project": lambda law, rng: montecarlo.project({"a": (law, [])}, 99, rng).durations,
    "importance": lambda law, rng: montecarlo.importance(np.ravel, law, law, 999, rng).estimate,
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("law", CONTINUOUS, ids=["frozen", "new"])
def test_scipys_distributions_give_the_draws_of_ours_from_randu(law, use):
    theirs, ours = (USES[use](x, generators.named("randu", 1)) for x in (law, WEIBULL))
    assert theirs == pytest.approx(ours)


@pytest.mark.parametrize("law", [stats.binom(3, 0.25), stats.Binomial(n=3, p=0.25)])
def test_discrete_distributions(law):
    ours, theirs = variates.Binomial(3, 0.25), variates.Mixture([law], [1]).components[0]
    u, x = [0, 0.3, 0.9, 1], [-1, 0, 0.5, 2, 9]
    assert theirs.inverse(u).tolist() == ours.inverse(u).tolist()
    assert [*theirs.cdf(x), *theirs.pmf(x)] == pytest.approx([*ours.cdf(x), *ours.pmf(x)])
    assert processes.buffer_theory(law, 4).shares == pytest.approx(
        processes.buffer_theory(ours, 4).shares
    )


def test_jacksons_formula_and_the_plots_know_scipys_exponential():
    desk = queues.Station(stats.expon(scale=0.5), interarrival=stats.expon())
    assert queues.theory.jackson({"desk": desk}).mean_sojourn == pytest.approx(1)
    left, right = plots.panels(2)
    plots.quantiles([1, 2], stats.uniform(0, 4), ax=left)
    plots.inversion(stats.uniform(0, 4), [0.25], ax=right)
    assert (left.lines[0].get_xdata().tolist(), right.lines[2].get_xdata()) == ([1, 3], [1])


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (stats.gamma, "needs its parameters"),
        (stats.gamma(-1), "that SciPy allows"),
        (stats.gamma([1, 2]), "one value for each"),
        (stats.norm(), "must be truncated"),
    ],
)
def test_distributions_that_will_not_do(law, words):
    with pytest.raises((TypeError, ValueError), match=words):
        queues.simulate(variates.Constant(1), law, customers=9, rng=1)
