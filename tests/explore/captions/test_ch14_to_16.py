"""The captions of chapters 14 to 16, against plain simulations of the same customers."""

import heapq
import math

import numpy as np
import pytest
from scipy import stats

from coursekit import generators, queues, variates
from coursekit.explore._chapters import ch15_event_driven_simulation as ch15
from coursekit.explore._chapters import ch16_disciplines_and_networks as ch16
from coursekit.queues._engine.sources import Streams
from tests.support.captions import caption, each_setting, made
from tests.support.plain_models import (
    assert_shows,
    fifo_sojourns,
    fifo_starts,
    mm1_customers,
    steady_state_interval,
)


def mm1_until(horizon, arrival_rate, service_rate, rng):
    """Return the times of arrival, start and departure of those who come before the horizon."""
    count = int(1.1 * arrival_rate * horizon) + 100
    arrivals, services = mm1_customers(arrival_rate, service_rate, count, rng)
    starts, came = fifo_starts(arrivals, services), arrivals <= horizon
    return arrivals[came], starts[came], (starts + services)[came]


@each_setting(
    "queue",
    {"arrival_rate": 7, "service_rate": 13.5, "horizon": 50},
    {"arrival_rate": 14, "horizon": 5000},
    {"arrival_rate": 4, "service_rate": 5},
    {"arrival_rate": 16, "service_rate": 20, "horizon": 3},
    {"generator": "randu"},
)
def test_queue(settings):
    arrival, service, horizon, name, seed = settings.values()
    rng = seed if name == "pcg64" else generators.named(name, seed)
    arrivals, _, departures = mm1_until(horizon, arrival, service, rng)
    text, finished = caption("queue", **settings), (departures <= horizon).sum()
    counts = len(arrivals), finished, len(arrivals) - finished
    assert_shows(text, "Load #. Customers", arrival / service)
    assert_shows(text, "# arrived, # finished and # unfinished", *counts)
    if arrival < service:
        assert_shows(text, "The stationary mean is #", arrival / (service - arrival))
    else:
        assert "no steady state" in text


@each_setting("littles_law", {"part": "line"}, {"arrival_rate": 30, "horizon": 2})
def test_littles_law(settings):
    rate, horizon, part, seed = settings.values()
    arrivals, starts, departures = mm1_until(horizon, rate, 15, seed)
    stays = np.minimum(starts if part == "line" else departures, horizon) - arrivals
    done, text = departures <= horizon, caption("littles_law", **settings)
    assert_shows(text, "# finished and # unfinished", done.sum(), (~done).sum())
    assert_shows(text, "average # = throughput #", stays.sum() / horizon, done.sum() / horizon)
    assert_shows(text, "# + remainder/T #", stays[done].mean(), stays[~done].sum() / horizon)


@each_setting("delay", {"highest_load": 1.05})
def test_delay(settings):
    load, customers, seed = settings.values()
    rng = np.random.default_rng(seed)
    runs = [mm1_customers(load / 4, 1 / 4, customers, rng) for _ in range(64)]
    means = [fifo_sojourns(*run).mean() for run in runs[-4:]]  # those at the highest load
    text = caption("delay", **settings)
    assert_shows(text, "At load #, the # runs", load, 4)
    assert_shows(text, "mean sojourns of # to #", min(means), max(means))
    if load < 1:
        assert_shows(text, "The stationary mean is # minutes", 4 / (1 - load))
    else:
        assert "no stationary mean" in text


@each_setting("stepper", {"load": 0.5, "event": 7}, {"servers": 3, "event": 41})
def test_stepper(settings):
    event, servers, load, seed = settings.values()
    for_arrivals, for_services = np.random.default_rng(seed).spawn(2)
    gaps = for_arrivals.exponential(4 / (servers * load), 62)
    arrivals, services = gaps.cumsum(), for_services.exponential(4, 62)
    starts = fifo_starts(arrivals, services, servers)
    departures = starts + services
    now = np.sort([0, *arrivals, *departures])[event]
    explorer = made("stepper", **settings)
    for i in np.flatnonzero(arrivals == now):
        template = "Customer # arrives. The next arrival is scheduled # minutes later"
        assert_shows(explorer.message, template, i + 1, gaps[i + 1])
    for i in np.flatnonzero(departures == now):
        assert_shows(explorer.message, "# leaves, after a sojourn of #", i + 1, now - arrivals[i])
    for i in np.flatnonzero(starts == now):
        assert_shows(explorer.message, "Customer # starts a service of #", i + 1, services[i])
    assert ("starts a service" in explorer.message) == (now in starts)

    panel = " ".join(text.get_text() for text in explorer._screen._axes[0].texts)
    came, left = arrivals <= now, departures <= now
    area = (np.minimum(departures, now) - arrivals)[came].sum()
    assert_shows(panel, "Clock: #", now)
    assert_shows(panel, "arrived # served #", came.sum(), left.sum())
    assert_shows(panel, "area under N(t) #", area)
    if left.any():
        assert_shows(panel, "mean sojourn #", (departures - arrivals)[left].mean())
    if event:
        assert_shows(panel, "mean of N(t) #", area / now)
    else:
        assert "mean of N(t) –" in panel


def heap_moves(dates):
    """Return the template and the numbers of each move's sentence."""
    entries, moves = [], []

    def swapped(child):
        parent = (child - 1) // 2
        if not 0 < child < len(entries) or entries[child] >= entries[parent]:
            return False
        moves.append(("# is earlier than its parent, #", entries[child], entries[parent]))
        entries[child], entries[parent] = entries[parent], entries[child]
        return True

    for date in dates:
        moves.append(("Insert #", date))
        entries.append(date)
        place = len(entries) - 1
        while swapped(place):
            place = (place - 1) // 2
    while len(entries) > 1:
        moves.append(("Remove the earliest, #. The last entry, #", entries[0], entries[-1]))
        entries[0], place = entries.pop(), 0
        while children := [i for i in (2 * place + 1, 2 * place + 2) if i < len(entries)]:
            if not swapped(place := min(children, key=entries.__getitem__)):
                break
    return moves


@each_setting("heap", {"step": 14}, {"step": 15}, {"dates": range(12, 0, -1), "step": 70})
def test_heap(settings):
    moves, text = heap_moves(settings["dates"]), caption("heap", **settings)
    step = min(settings["step"], len(moves) - 1)
    assert_shows(text, "Move # of #", step, len(moves) - 1)
    assert_shows(text, *moves[step])


VARIANCES = {
    "constant": 0,
    "Erlang-4": 1 / 4,
    "Erlang-2": 1 / 2,
    "exponential": 1,
    "lognormal": stats.lognorm(math.sqrt(math.log(3)), scale=3**-0.5).var(),
    "0.5, or rarely 5.5": 0.9 * 0.5**2 + 0.1 * 4.5**2,
    "0.8, or very rarely 20.8": 0.99 * 0.2**2 + 0.01 * 19.8**2,
}


@each_setting("variability", *({"service": name} for name in VARIANCES))
def test_variability(settings):
    name, load, customers, seed = settings.values()
    variance, service, text = (
        VARIANCES[name],
        ch15._SERVICES[name],
        caption("variability", **settings),
    )
    wait = load * (variance + 1) / (2 * (1 - load))
    assert_shows(text, "variance #, so the exact mean wait is #", variance, wait)
    assert ch15._mean_wait(load, variance) == pytest.approx(
        queues.theory.mg1(load, service).mean_wait
    )
    raw = queues.simulate(variates.Exponential(load), service, customers=customers, rng=seed)
    waits = fifo_starts(raw.arrivals, raw.services) - raw.arrivals
    assert_shows(text, "interval is # to #", *steady_state_interval(waits))


def departures_under(discipline, arrivals, services, servers):
    """Go from event to event, taking the work done from each customer in service."""
    now, work, turn, departures = 0.0, list(services), {}, np.zeros(len(arrivals))
    coming, line, serving = list(range(len(arrivals))), [], []
    while coming or serving:
        speed = min(1, servers / max(1, len(serving)))
        spans = [min(work[i], turn[i]) / speed for i in serving]
        span = min([*spans, arrivals[coming[0]] - now if coming else math.inf])
        now += span
        for i in serving.copy():
            work[i] -= span * speed
            turn[i] -= span * speed
            if min(work[i], turn[i]) < 1e-9:
                serving.remove(i)
                departures[i] = now
                if work[i] >= 1e-9:
                    line.append(i)
        if coming and arrivals[coming[0]] < now + 1e-9:
            line.append(coming.pop(0))
        if discipline == "lifo-preemptive":
            line, serving = sorted(line + serving), []
        while line and (len(serving) < servers or discipline == "processor-sharing"):
            serving.append(line.pop(-1 if "lifo" in discipline else 0))
            turn[serving[-1]] = 1 if discipline == "round-robin" else math.inf
    return departures


@each_setting(
    "disciplines", *({"discipline": x, "servers": c} for x in queues.DISCIPLINES for c in (1, 2))
)
def test_disciplines(settings):
    discipline, customers, servers, seed = settings.values()
    samplers = variates.Exponential(servers / 2), variates.Uniform(0.3, 5)
    raw = queues.simulate(*samplers, customers=customers, rng=seed)
    departures = departures_under(discipline, raw.arrivals, raw.services, servers)
    sojourns, text = departures - raw.arrivals, caption("disciplines", **settings)
    assert_shows(text, "is # minutes, and the longest is #", sojourns.mean(), sojourns.max())
    assert_shows(text, "The last departure is at minute #", departures.max())


@each_setting("quantum", {"quantum": 100}, {"service": "exponential", "quantum": 0.5})
def test_quantum(settings):
    quantum, name, seed = settings.values()
    raw = queues.simulate(variates.Exponential(0.7), ch16._SERVICES[name], customers=3000, rng=seed)
    turns = sum(len(np.arange(0, service, quantum)) for service in raw.services)
    text = caption("quantum", **settings)
    assert_shows(text, "takes # turns on average", turns / 3000)
    assert_shows(text, "serve the same # jobs", 3000)
    assert_shows(text, "is about #", ch16._SERVICES[name].mean)
    assert abs(raw.services.mean() - 1) < 4 * stats.sem(raw.services)


def packets(rate, capacity, errors, seed):
    """Return the packets offered, the losses at each station, the delays and the link's work."""
    streams, events = Streams(seed, stations=3), []
    for line in (0, 1):
        gaps, services = (
            -np.log(1 - streams.of(line, purpose, 0).random(500))
            for purpose in ("interarrival", "service")
        )
        times = gaps.cumsum() / rate
        events += [(t, line, s, t) for t, s in zip(times, services, strict=True) if t <= 200]
    offered, lost, delays, busy = len(events), [0, 0, 0], [], 0.0
    leaving, routing, link, receiver = [[], [], []], streams.of(2, "routing", 0), 2, 3
    heapq.heapify(events)
    while events and events[0][0] <= 200:
        now, place, service, entered = heapq.heappop(events)
        if place == receiver:
            if routing.random() >= errors:
                delays.append(now - entered)
                continue
            place = link
        leaving[place] = [time for time in leaving[place] if time > now]
        if len(leaving[place]) == capacity:
            lost[place] += 1
            continue
        start = max([now, *leaving[place]])
        leaving[place].append(start + service)
        if place == link:
            busy += min(start + service, 200) - min(start, 200)
        heapq.heappush(events, (start + service, max(link, place + 1), 0.6, entered))
    return offered, lost, delays, busy


@each_setting("network", {"capacity": 1}, {"capacity": 9})
def test_network(settings):
    offered, lost, delays, busy = packets(**settings)
    text = caption("network", **settings)
    assert_shows(text, "Of # packets, #", offered, sum(lost))
    assert_shows(text, "lost: # at line A, # at line B and # at the link", *lost)
    assert_shows(text, "throughput is #, the mean delay is #", len(delays) / 200, np.mean(delays))
    assert_shows(text, "utilisation is #", busy / 200)
