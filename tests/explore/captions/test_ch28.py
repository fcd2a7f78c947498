"""The explorers of chapter 28. What the animation shows is compared with a count of customers."""

import math
import re
from collections import Counter

import numpy as np
import pytest

from coursekit import _saved_explorers, explore, queues
from coursekit._drawing.style import BLUE, ORANGE, RED
from coursekit.explore._frame.film import COLOURS
from coursekit.queues import Station
from coursekit.variates import Exponential

E = Exponential
CLINIC = {
    "nurse": Station(E(0.1), 2, interarrival=E(0.25), patience=E(0.05), routing={"doctor": 0.7}),
    "doctor": Station(E(0.08), capacity=3, when_full="block"),
}


def frame(explorer, time):
    """Return the counters, and the colours of the stations' dots, as the browser draws them."""
    content = explorer._screen.widget.content
    dots, scene = np.frombuffer(content.points, "<f4").reshape(-1, 8), content.scene
    time -= scene["first_time"]
    counters, places = Counter(), {}
    for _, _, x, y, _, _, radius, colour in dots[(dots[:, 0] <= time) & (time < dots[:, 1])]:
        if colour < 0:
            counters[scene["counters"][-int(colour) - 1]] += int(radius)
        elif radius in (8, 12):  # A later dot hides an earlier dot at the same place.
            places[x, y] = COLOURS[int(colour)]
    return counters, Counter(places.values())


def counted_by_hand(run, time):
    counts = Counter()
    for trace in run.stations.values():
        for n in np.flatnonzero(trace.arrivals <= time):
            if trace.abandonments[n] <= time:
                counts["abandoned"] += 1
            elif trace.departures[n] <= time:
                counts["served"] += 1
            elif trace.starts[n] + trace.services[n] <= time:
                counts["blocked"] += 1
            else:
                counts["being served" if trace.starts[n] <= time else "waiting"] += 1
    return counts


@pytest.mark.parametrize("drain", [False, True])
def test_each_frame_shows_the_state_of_the_run(drain):
    run = queues.simulate_network(CLINIC, horizon=400, drain=drain, rng=1)
    explorer, seen = explore.watch(run), Counter()
    for time in np.linspace(0.1, run.horizon - 1e-3, 150):
        (counters, colours), expected = frame(explorer, time), counted_by_hand(run, time)
        assert counters == expected
        shown = colours[ORANGE], colours[BLUE], colours[RED]
        assert shown == (expected["waiting"], expected["being served"], expected["blocked"])
        seen += expected
    assert len(seen) == 5
    numbers = [int(x) for x in re.findall(r"\d+", explorer.message)]
    assert numbers[:3] == [run.arrived, run.finished, run.abandoned]


def test_a_long_run_shows_a_window_and_says_so():
    assert "window" not in explore.watch(queues.mm1(0.9, 1, customers=2000, rng=1)).message
    trace = queues.mm1(0.9, 1, customers=5000, rng=1)
    explorer = explore.watch(trace, "hour")
    assert f"only a window of it, from hour 0 to {trace.arrivals[2000]:,.6g}." in explorer.message
    explorer.set(window=3)
    for time in trace.arrivals[4000::100] + 0.01:
        counters, _ = frame(explorer, time)
        assert counters["waiting"] + counters["being served"] == trace.in_system([time])[0]


@pytest.mark.parametrize(
    "run",
    [
        queues.replay([0], [0]),
        queues.replay([5], [1], horizon=1),
        queues.replay([0] * 30_000, [1] * 30_000, math.inf),
        queues.replay([1.7e9, 1.7e9 + 5], [9, 11]),
        queues.simulate(E(2), E(1), 2, 4, "processor-sharing", horizon=50, rng=1).after(9),
        queues.simulate(E(1), E(1), queues.Shifts({0: 0, 3: 50}, 9), customers=50, rng=1),
        queues.simulate_network(
            {"a": Station(E(1), population=3, routing={"a": 1})}, horizon=20_000, rng=1
        ).after(5),
    ],
)
def test_any_run_can_be_watched(run):
    explorer = explore.watch(run)
    assert explorer.error is None, explorer.message
    points = np.frombuffer(explorer._screen.widget.content.points, "<f4")
    assert np.isfinite(points).all()
    assert len(points) < 8 * 100_000
    assert explorer.png().startswith(b"\x89PNG")


def test_a_stored_animation_keeps_its_description_as_text_and_damage_is_noticed():
    page = explore.watch(queues.replay([0], [1]), "</script>").to_html(_saved_explorers.UNDESCRIBED)
    metadata = _saved_explorers.page_metadata(page)
    shown = _saved_explorers.stored_page({"metadata": metadata}, '"<b>')
    assert 'alt="&quot;&lt;b&gt;"' in shown
    assert shown.count("</script>") == 1
    for damaged in (5, "", next(iter(metadata.values()))[:400]):
        with pytest.raises(ValueError, match="damaged"):
            _saved_explorers.stored_page({"metadata": dict.fromkeys(metadata, damaged)}, "")


def test_the_decision_follows_the_guess():
    noise = np.array([-1, 0, 1])  # The 95% interval is the mean ± 2.48.
    results = {g: {"cheap": 10 * g + noise, "dear": 4 * g + noise} for g in (4, 1, 2, 3, 6)}
    explorer = explore.sensitivity(results, 20)
    for guess, words in [
        (1, "meets the target is “cheap”. This result changes"),
        (2, "is “dear”. The interval of “cheap” contains the target"),
        (3, "is “dear”. This result changes"),
        (6, "no design clearly meets"),
    ]:
        explorer.set(guess=guess)
        assert words in explorer.message
    assert "the same for all the guesses" in explore.sensitivity(results, 99).message
    assert "no effect" in explore.sensitivity(dict.fromkeys([1, 2], results[1]), 20).message


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: explore.watch(CLINIC), "the result of a simulation"),
        (lambda: explore.sensitivity({1: [1, 2]}, 5), "a dictionary of dictionaries"),
        (lambda: explore.sensitivity({1: {"a": [1, 2]}, 2: {"b": [1, 2]}}, 5), "each guess needs"),
        (lambda: explore.sensitivity({1: {"a": [1, 2]}}, 5), "guesses in results must be at least"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
