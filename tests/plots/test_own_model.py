"""The figures of a student's own model show that model."""

import itertools
import math

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from scipy import stats

from coursekit import estimation, plots, queues
from coursekit.queues import Station
from coursekit.variates import Exponential

E = Exponential
CLINIC = {
    "doctor": Station(E(0.1), capacity=3, when_full="block", routing={"desk": 0.1}),
    "desk": Station(E(0.5), interarrival=E(0.2), routing={"$nurse$": 0.8, "doctor": 0.15}),
    "$nurse$": Station(E(0.125), 2, patience=E(0.025), routing={"doctor": 0.4, "$nurse$": 0.05}),
}


@pytest.fixture
def ax():
    return plots.panels()[0]


def test_the_diagram_has_every_station_route_and_exit(ax):
    plots.network(CLINIC, ax=ax)
    places = {text.get_text(): text.get_position() for text in ax.texts}
    assert places["desk"][0] < places["$nurse$"][0] < places["doctor"][0]
    labels = {"80%", "15%", "40%", "5%", "10%", "5% leave", "55% leave", "90% leave"}
    features = {"2 servers", "mean service 8", "mean patience 40", "room for 3", "blocks when full"}
    assert labels | features | {"arrivals,\nrate 0.2"} <= set(places)
    assert sum(isinstance(patch, FancyArrowPatch) for patch in ax.patches) == 1 + 5 + 3
    assert not any(text.get_parse_math() for text in ax.texts)


@pytest.mark.parametrize(
    "stations",
    [
        {"loop": Station(E(1), math.inf, population=3, routing={"loop": 1})},
        {"a": Station([1], arrivals=[0], routing=lambda *_: "b"), "b": Station(stats.expon())},
        {
            "a": Station(E(1), interarrival={"x": E(1), "y": E(1)}, routing={"x": {"b": 1}}),
            "b": Station({"x": E(1)}, queues.Shifts({0: 1, 8: 2}, 24), discipline="lifo"),
        },
        {n: Station(E(1), interarrival=E(1), routing={(n + 1) % 30: 0.5}) for n in range(30)},
    ],
)
def test_no_two_boxes_overlap_in_an_odd_model(stations, ax):
    plots.network(stations, ax=ax)
    boxes = [patch.get_bbox() for patch in ax.patches if isinstance(patch, FancyBboxPatch)]
    assert len(boxes) == len(stations)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_a_comparison_draws_students_intervals_from_any_form_of_results():
    waits = {"two": [12.0, 18.0, 15.0, 9.0], "three": [4.0, 6.0, 5.0]}
    runs = {name: [{"wait": x, "other": 0} for x in values] for name, values in waits.items()}
    summaries = {name: estimation.summarise(values) for name, values in runs.items()}
    expected = [stats.ttest_1samp(x, 0).confidence_interval() for x in waits.values()]
    for designs, output in [(waits, None), (runs, "wait"), (summaries, "wait")]:
        ax = plots.panels()[0]
        plots.compare(designs, output, ax=ax)
        ends = [bars.get_segments()[0][:, 0] for bars in ax.collections]
        assert np.array(ends) == pytest.approx(np.array(expected))
        assert [label.get_text() for label in ax.get_yticklabels()] == list(waits)


def test_the_population_of_a_network_after_its_warm_up(ax):
    run = queues.simulate_network(CLINIC, horizon=500, rng=1)
    plots.population(run.after(100), ax=ax)
    times, counts = ax.lines[0].get_data()
    left = np.fmin(run.departures, run.abandonments)
    assert counts.tolist() == [(run.arrivals <= t).sum() - (left <= t).sum() for t in times]
    assert ax.get_xlim() == (100, 500)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: plots.network(queues.replay([0], [1])), "To see a run, use explore.watch"),
        (lambda: plots.network({"a": Station(E(1), routing={"b": 1})}), "'b', which does not"),
        (lambda: plots.network(dict.fromkeys(range(31), Station(E(1)))), "at most 30"),
        (lambda: plots.compare([1, 2]), "a dictionary"),
        (lambda: plots.compare({"a": [{"wait": 1}] * 2}), "output must be one of 'wait'"),
        (lambda: plots.compare({"a": [1, math.nan]}), "the results of 'a' must be finite"),
        (lambda: plots.population([1, 2]), "queues.from_times"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
