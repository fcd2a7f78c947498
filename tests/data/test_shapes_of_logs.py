"""Logs as people keep them: in sessions, with any of the times, or with one event on each row."""

import contextlib
import dataclasses
import datetime
import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from coursekit import CourseWarning, data, explore, queues
from coursekit.variates import Exponential, Gamma
from tests.support.files import content, workbook

MONDAY = datetime.datetime(2024, 3, 18)
WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]


def clock(seconds):
    return f"{MONDAY + datetime.timedelta(seconds=int(seconds)):%H:%M:%S}"


def stamp(seconds):
    return f"{MONDAY + datetime.timedelta(seconds=int(seconds)):%Y-%m-%d %H:%M:%S}"


def csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def served(servers=1, customers=200, load=0.8, rng=1):
    """Return a run whose times are in whole seconds."""
    laws = Exponential(load * servers / 100), Gamma(4, 25)
    run = queues.simulate(*laws, customers=customers, rng=rng)
    return queues.replay((run.arrivals - run.arrivals[0]).round(), run.services.round(), servers)


TRACE = served(2)
CELLS = {
    "arrival": [clock(32_400 + t) for t in TRACE.arrivals],
    "start": [clock(32_400 + t) for t in TRACE.starts],
    "end": [clock(32_400 + t) for t in TRACE.departures],
    "wait": TRACE.waits,
    "service": TRACE.services,
}
WHOLE = csv(",".join(CELLS), zip(*CELLS.values(), strict=True))
OTHERS = ["start", "end", "wait", "service"]


@pytest.mark.parametrize(
    "roles", [x for n in range(5) for x in itertools.combinations(OTHERS, n)], ids="+".join
)
def test_any_columns_give_what_they_determine_and_refuse_the_rest(roles):
    log = data.read_log(WHOLE, "arrival", **{role: role for role in roles})
    # Each column is a linear function of the wait and the service, so a rank says what follows.
    rows = {"start": [1, 0], "end": [1, 1], "wait": [1, 0], "service": [0, 1]}
    known = [[0, 0], *(rows[role] for role in roles)]
    rank = np.linalg.matrix_rank(known)
    for name, role, true in [
        ("starts", "start", TRACE.starts),
        ("waits", "wait", TRACE.waits),
        ("ends", "end", TRACE.departures),
        ("sojourns", "end", TRACE.sojourns),
        ("services", "service", TRACE.services),
    ]:
        if np.linalg.matrix_rank([*known, rows[role]]) == rank:
            assert getattr(log, name).tolist() == true.tolist()
        else:
            with pytest.raises(ValueError, match=f"{name} cannot be worked out.*Give read_log"):
                getattr(log, name)
    with contextlib.nullcontext() if rank == 2 else pytest.raises(ValueError, match="servers"):
        assert log.servers == 2
    assert log.time_of_day.tolist() == (32_400 + TRACE.arrivals).tolist()
    assert repr(pickle.loads(pickle.dumps(log))).startswith("Log(customers=200, left_out=0")


def test_a_log_is_still_a_dataclass_and_one_column_can_be_both_arrival_and_start():
    log = data.read_log(WHOLE, "start", "start", "end")
    assert not log.waits.any()
    assert dataclasses.replace(log, ends=log.ends + 1).services.min() == log.services.min() + 1


@pytest.mark.parametrize(
    ("header", "cells", "options"),
    [
        ("took", "0:01:30 0:04:00", {}),
        ("took", "1:30 4:00", {"durations": "m:s"}),
        ("took", "1:30 4:00", {"durations": {"took": "m:s"}}),
        ("took", "90s 4min", {}),
        ("took", "1.5 4", {"unit": "min"}),
        ("took (min)", "1.5 4", {}),
        ("TookMinutes", "1.5 4", {}),
        ("took_ms", "90000 240000", {}),
        ("took", "90 240", {}),
        ("took", "1.5m 4m", {}),
        ("Minutes on site", "1.5 4", {}),
        ("took (msec)", "90000 240000", {}),
    ],
)
def test_lengths_beside_clock_times_become_seconds(header, cells, options):
    text = csv(f"came,{header}", zip(["09:00", "09:02"], cells.split(), strict=True))
    log = data.read_log(text, 0, service=1, **options)
    assert (log.arrivals.tolist(), log.services.tolist()) == ([0, 120], [90, 240])


def test_plain_numbers_keep_their_unit_unless_the_headers_differ():
    assert data.read_log(content("at_min,took_min|1,2|3,1"), 0, service=1).gaps.tolist() == [2]
    log = data.read_log(content("at_min,took_s|1,20|3,10"), 0, service=1)
    assert (log.gaps.tolist(), log.services.tolist(), log.first_arrival) == ([120], [20, 10], 60)


@pytest.mark.parametrize("other", [{}, {"start": "start"}, {"end": "end"}], ids=str)
def test_minutes_with_no_unit_are_not_silently_taken_for_seconds(other):
    cells = CELLS | {"service": (TRACE.services / 60).round(2)}
    text = csv(",".join(cells), zip(*cells.values(), strict=True))
    with pytest.warns(CourseWarning) as caught:
        data.read_log(text, "arrival", service="service", **other)
    assert "unit='min'" in str(caught[0].message)
    log = data.read_log(text, "arrival", service="service", **other, unit="min")
    assert log.services == pytest.approx(TRACE.services, abs=0.31)
    with pytest.raises(ValueError, match=r"'service' contradicts .* line 2: .*unit='min'"):
        data.read_log(text, "arrival", "start", "end", service="service")


def test_rounding_is_no_contradiction_but_one_wrong_row_is_left_out():
    cells = CELLS | {name: [text[:5] for text in CELLS[name]] for name in ("arrival", "end")}
    cells["service"] = np.where(np.arange(200) == 7, 5000, TRACE.services)
    text = csv(",".join(cells), zip(*cells.values(), strict=True))
    with pytest.warns(CourseWarning) as caught:
        log = data.read_log(text, "arrival", end="end", service="service")
    assert "1 of 200 rows left out. See line 9: '5000.0' does not fit" in str(caught[0].message)
    assert log.waits.min() == 0
    assert log.servers == 2


LUNCH = 43_200 + 60 * np.arange(60)
LUNCHES = np.concatenate([LUNCH + 86_400 * day for day in range(3)])


def lunch_log(style):
    """Three lunch hours with one arrival a minute. Return the file and its arrival column."""
    days = LUNCHES // 86_400
    header, first, key = {
        "stamps": ("arrival", list(map(stamp, LUNCHES)), "arrival"),
        "pair": ("date,arrival", [stamp(t).replace(" ", ",") for t in LUNCHES], ("date", 1)),
        "date apart": ("date,arrival", [stamp(t).replace(" ", ",") for t in LUNCHES], "arrival"),
        "weekday": ("day,arrival", [f"{WEEKDAYS[t // 86_400]},{clock(t)}" for t in LUNCHES], 1),
        "once a day": (
            "day,arrival",
            [f"{WEEKDAYS[t // 86_400] if t % 3600 == 0 else ''},{clock(t)}" for t in LUNCHES],
            "arrival",
        ),
        "numbered": (
            "day,arrival",
            [f"{day + 1},{clock(t)}" for day, t in zip(days, LUNCHES, strict=True)],
            "arrival",
        ),
        "clock alone": ("arrival", list(map(clock, LUNCHES)), "arrival"),
    }[style]
    return csv(f"{header},took_s", ([cells, 45] for cells in first)), key


STYLES = ["stamps", "pair", "date apart", "weekday", "once a day", "numbered", "clock alone"]


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("style", STYLES)
def test_three_lunch_hours(style, newest_first):
    text, key = lunch_log(style)
    if newest_first and style != "once a day":
        header, *rows = text.split(b"\n")
        text = b"\n".join([header, *rows[::-1]])
    log = data.read_log(text, key, service="took_s", session="day")
    assert log.gaps.tolist() == [60] * 177
    assert log.arrivals.tolist() == (LUNCHES - LUNCHES[0]).tolist()
    assert [day.time_of_day.tolist() for day in log.sessions] == [LUNCH.tolist()] * 3
    assert [day.arrivals[0] for day in log.sessions] == [0, 0, 0]
    assert log.sessions[0].name in ("1", "Monday", "2024-03-18")
    rates = queues.estimate_rates([day.time_of_day for day in log.sessions], 1800, 86_400)
    assert 60 * rates.at([1800, 45_000]) == pytest.approx([0, 1])
    with pytest.warns(CourseWarning, match="session=") as caught:
        data.read_log(text, key, service="took_s")
    assert len(caught) == 1


def test_weekdays_cannot_be_joined_to_a_time_so_they_are_sessions():
    text, _ = lunch_log("weekday")
    log = data.read_log(text, ("day", "arrival"))
    assert [day.name for day in log.sessions] == WEEKDAYS[:3]
    with pytest.raises(ValueError, match="read_log with session='day'"):
        data.read_columns(text, [("day", "arrival")])


@pytest.mark.parametrize("write", [clock, stamp, lambda t: t % 86_400 // 60 - 720, int])
def test_a_weekday_that_comes_back_is_a_new_session(write):
    times = np.concatenate([LUNCH + 86_400 * day for day in (0, 1, 7, 8)])
    text = csv("when,at", ([WEEKDAYS[t // 86_400 % 7], write(t)] for t in times))
    log = data.read_log(text, "at", session="when")
    assert [day.name for day in log.sessions] == WEEKDAYS[:2] * 2
    assert len(set(log.gaps)) == 1
    assert [len(day.arrivals) for day in data.read_log(text, 1, session="pause").sessions] == [
        60
    ] * 4
    with pytest.warns(CourseWarning, match="4 separate sessions. See line 62"):
        data.read_log(text, "at")


def test_a_night_shift_is_one_session_and_lunch_and_dinner_are_two():
    nights = csv("at", ([stamp(t + 41_400)] for t in LUNCHES))
    log = data.read_log(nights, "at", session="day")
    assert (len(log.sessions), set(log.gaps)) == (3, {60})
    assert log.sessions[0].time_of_day[[0, -1]].tolist() == [84_600, 1740]
    meals = csv("at", ([stamp(t)] for t in np.sort([*LUNCHES, *(LUNCHES + 6 * 3600)])))
    assert len(data.read_log(meals, "at", session="pause").sessions) == 6
    with pytest.warns(CourseWarning, match="6 separate sessions.*session='pause'"):
        data.read_log(meals, "at")
    with pytest.warns(CourseWarning, match="6 separate sessions.*session='pause'"):
        data.read_log(meals, "at", session="day")


def test_the_time_of_day_is_local():
    text = content("at|2024-03-04T00:30:00.25+02:00|2024-03-04T00:31:00+02:00")
    assert data.read_log(text, "at").time_of_day.tolist() == [1800.25, 1860]
    noon = data.read_log(content("at|12:50|12:55|1:05"), "at", times="12h")
    assert noon.time_of_day.tolist() == [46_200, 46_500, 47_100]


def test_a_busy_and_a_quiet_hour_are_not_taken_for_sessions(traces):
    day = queues.Rates({0: 1 / 1200, 25_200: 1 / 200, 72_000: 1 / 600}, period=86_400)
    for rng in range(20):
        arrivals = queues.simulate(day, Exponential(1), horizon=3 * 86_400, rng=rng).arrivals
        assert len(data.read_log(csv("at", ([stamp(t)] for t in arrivals)), 0).sessions) == 1
    for name in ("tylers_grill_arrivals.csv", "azure_llm_2023_code.csv"):
        assert len(data.read_log(traces / name, 0).sessions) == 1


@seed(1)
@settings(max_examples=100, deadline=None)
@given(
    days=st.lists(
        st.lists(st.tuples(*[st.integers(1, 600)] * 3), min_size=3, max_size=8),
        min_size=1,
        max_size=4,
    ),
    opening=st.integers(7 * 3600, 23 * 3600),
    write=st.sampled_from([clock, stamp]),
    order=st.sampled_from(["by time", "newest first", "by customer"]),
    ids_repeat=st.booleans(),
    form=st.sampled_from(["csv", "xlsx"]),
)
@pytest.mark.filterwarnings("ignore:the number of servers")
def test_a_log_of_events_comes_back(days, opening, write, order, ids_repeat, form):
    events, expected = [], []
    for day, steps in enumerate(days):
        table = np.array(steps)
        table[:, 0] = table[:, 0].cumsum()
        table = table.cumsum(axis=1)
        expected.append(table - table[0, 0])
        for n, row in enumerate(table + opening + 86_400 * day):
            who = f"P{n}" if ids_repeat else f"P{day}-{n}"
            names = zip([*row, row[1]], ["Arrive", "called", "done", "pays"], strict=True)
            events += [(time, who, name, WEEKDAYS[day]) for time, name in names]
    if order != "by customer":
        events.sort(key=lambda event: event[0], reverse=order == "newest first")
    rows = [[who, name, write(time), day] for time, who, name, day in events]
    header = "id,event,time,shift"
    text = csv(header, rows) if form == "csv" else workbook([header.split(","), *rows])
    columns = {"customer": "id", "event": "event", "time": "time", "session": "shift"}
    log = data.read_log(text, "arrive", "called", "done", **columns, durations=False, times="24h")
    found = [np.transpose([day.arrivals, day.starts, day.ends]).tolist() for day in log.sessions]
    assert found == [table.tolist() for table in expected]


EVENTS = "id,what,when|1,in,09:00|2,in,09:01|1,out,09:05|3,in,09:06|2,out,09:07"
OF_EVENTS = {"customer": "id", "event": "what", "time": "when"}


def test_a_customer_with_a_missing_event_is_named_by_line():
    with pytest.raises(ValueError, match=r"line 5: the value is missing .* in 'out'"):
        data.read_log(content(EVENTS), "in", end="out", **OF_EVENTS)
    with pytest.warns(CourseWarning, match="1 of 3 rows left out. See line 5"):
        log = data.read_log(content(EVENTS), "in", end="out", **OF_EVENTS, missing="drop")
    assert (log.sojourns.tolist(), log.lines.tolist()) == ([300, 360], [2, 3])


def as_file(arrivals, starts, ends):
    return csv("a,s,e", zip(arrivals, starts, ends, strict=True))


@pytest.mark.parametrize("servers", [1, 2, 5])
@pytest.mark.parametrize("late", [1, 3600])
def test_one_late_end_adds_no_server(servers, late):
    trace = served(servers)
    row = int(np.flatnonzero(np.isin(trace.departures, trace.starts[trace.waits > 0]))[10])
    ends = trace.departures + late * (np.arange(200) == row)
    with pytest.warns(CourseWarning, match=f"taken to be {servers}, .*line {row + 2}\\b"):
        assert (
            data.read_log(as_file(trace.arrivals, trace.starts, ends), 0, 1, 2).servers == servers
        )


@pytest.mark.parametrize("servers", [1, 3])
def test_many_sloppy_times_add_no_server(servers):
    trace, rng = served(servers), np.random.default_rng(1)
    ends = trace.departures + rng.integers(-5, 6, 200)
    with pytest.warns(CourseWarning, match="more such overlaps"):
        assert (
            data.read_log(as_file(trace.arrivals, trace.starts, ends), 0, 1, 2).servers == servers
        )


@pytest.mark.parametrize("load", [0.1, 0.5, 0.95])
@pytest.mark.parametrize("servers", [1, 3, 20])
def test_a_clean_log_keeps_every_server_that_was_used(servers, load):
    for rng in range(10):
        trace = served(servers, load=load, rng=rng)
        most = max(((trace.starts <= t) & (t < trace.departures)).sum() for t in trace.starts)
        text = as_file(trace.arrivals, trace.starts, trace.departures)
        assert data.read_log(text, 0, 1, 2).servers == most


def test_a_server_who_helps_for_a_short_rush_is_counted():
    trace = served(1, customers=500, load=0.95)
    rush = float(trace.arrivals[trace.waits.argmax()])
    rota = queues.Shifts({0: 1, rush: 2, rush + 600: 1}, period=1e6)
    trace = queues.replay(trace.arrivals, trace.services, rota)
    assert (
        data.read_log(as_file(trace.arrivals, trace.starts, trace.departures), 0, 1, 2).servers == 2
    )


def days_of(text, **options):
    return (data.read_column(content(text), **options) / 86_400).tolist()


def test_the_dates_of_a_column_are_read_in_one_order():
    assert days_of("d|03.10.2024|03.11.2024|03.12.2024", dayfirst=False) == [0, 1, 2]
    assert days_of("d|03.10.2024|03.11.2024|03.12.2024", dayfirst=True) == [0, 31, 61]
    assert days_of("d|03.11.2024|03.12.2024|03.13.2024") == [0, 1, 2]
    assert days_of("d|03.10.2024|03/11/2024|03/13/2024") == [0, 1, 3]
    assert days_of("d|10.03.2024|11.03.2024") == [0, 1]
    with pytest.raises(ValueError, match=r"line 3: '13.03.2024' is not a date like the others"):
        days_of("d|03.12.2024|13.03.2024", dayfirst=False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("d|03.10.2024|03.11.2024|03.12.2024", "dayfirst=False"),
        ("d|24-03-10|24-03-11|24-03-12", "the year may come first"),
        ("d|2024-11-03|2024-12-03|13/03/2024", "swapped the day and the month"),
    ],
)
def test_dates_that_are_oddly_far_apart_are_pointed_out(text, words):
    with pytest.warns(CourseWarning, match=words):
        days_of(text)


@pytest.mark.parametrize("text", ["1 509.5|2 860.4", "1,509.5|2,860.4", "# n x|1 509.5|2 860.4"])
def test_two_columns_are_not_taken_for_thousands(text):
    with pytest.raises(ValueError, match=r"one number or 2 columns\. Say separator="):
        data.read_column(content(text))
    assert np.ravel(data.read_columns(content(text), [0, 1])).tolist() == [1, 2, 509.5, 860.4]
    assert data.read_column(content(text), separator=";").tolist() == [1509.5, 2860.4]


@pytest.mark.parametrize("text", ["x|1 509.5|2 860.4", "1 509,5|2 860,4", '"1,509.5"|"2,860.4"'])
def test_thousands_that_are_plain_need_no_question(text):
    assert data.read_column(content(text)).tolist() == [1509.5, 2860.4]


def test_the_explorer_asks_about_sessions():
    trace = served(1, customers=40)
    times = np.transpose([trace.arrivals, trace.starts, trace.departures]) + 43_200
    rows = ([stamp(t + 86_400 * day) for t in row] for day in range(5) for row in times)
    explorer = explore.own_file(csv("arrival,start,end", rows), log=[0, 1, 2])
    assert "set “sessions” to “one each day”" in explorer.message
    explorer.set(session="'day'")
    assert " agrees with the log" in explorer.message
    assert "sessions" not in explorer.message


@pytest.mark.parametrize(
    ("text", "arguments", "words"),
    [
        ("a,s,w|0,1,5|2,3,9", {"start": 1, "wait": 2}, "'w' contradicts .* 2 of 2 rows"),
        ("a,s,e,d|0,4,9,9|2,9,12,10", {"start": 1, "end": 2, "service": 3}, "the whole stay"),
        ("a,e,d|0,4,9|2,9,20", {"end": 1, "service": 2}, "'d' contradicts"),
        ("a,d|0,4|2,9", {"wait": 1, "service": 1}, "the wait and the service are all the same"),
        ("a,d|09:00,2024-03-04 09:00", {"service": 1}, "not a length of time"),
        ("a,d|09:00,3:45", {"service": 1}, "durations='m:s'"),
        ("a,d|09:00,45", {"end": 1}, "give it as wait= or service="),
        ("a,d|0,4", {"service": (0, 1)}, "not a pair"),
        ("a,d|0,4", {"service": 1, "unit": "minutes"}, "unit must be one of"),
        ("a,d|0,4", {"session": "week"}, "no column 'week'.*may also be 'day'"),
        ("a,d|0,4|1,4", {"session": "day"}, "needs clock times"),
        ("a,d|0,|1,x", {"session": "d"}, "line 2: '' names no session"),
        (EVENTS, {"arrival": "in", "event": "what"}, "customer= was not given"),
        (EVENTS, {"arrival": "come", **OF_EVENTS}, r"no row has the event 'come'.*\['in', 'out'\]"),
        (EVENTS, {"arrival": "in", "end": "IN", **OF_EVENTS}, "a different name"),
        (
            EVENTS + "|1,out,09:08|2,out,09:09",
            {"arrival": "in", "end": "out", **OF_EVENTS},
            "line 7.*several stations",
        ),
        ("a,d|09:00,4 kg", {"service": 1}, "not a unit of time"),
        (
            "a|12:00|12:40|12:05|12:50|12:02|12:45",
            {"session": "day", "durations": False},
            "not in order",
        ),
        (EVENTS + "|,in,09:09", {"arrival": "in", **OF_EVENTS}, "line 7: '' names no customer"),
    ],
)
def test_bad_input(text, arguments, words):
    with pytest.raises(ValueError, match=words):
        data.read_log(content(text), **{"arrival": 0} | arguments)


def test_plain_numbers_have_no_time_of_day():
    with pytest.raises(ValueError, match=r"arrivals \+ first_arrival"):
        _ = data.read_log(content("a|5|7"), 0).time_of_day


def read(text, *columns, **options):
    return data.read_log(content(text), *columns, **options)


def test_each_column_keeps_the_unit_that_the_file_shows():
    log = read("t,wait,service (s)|09:00,0,300|09:02,3,240", 0, wait=1, service=2, unit="min")
    assert (log.waits.tolist(), log.services.tolist()) == ([0, 180], [300, 240])
    log = read("timestamp,service_ms|1710417600,400|1710417601,500", 0, service=1)
    assert (log.gaps.tolist(), log.services.tolist()) == ([1], [0.4, 0.5])
    typed = workbook([["t", "s"], [datetime.time(9, 0, 5), datetime.time(1, 23)]])
    with pytest.raises(ValueError, match="durations='m:s'"):
        data.read_log(typed, 0, service=1)
    assert data.read_log(typed, 0, service=1, durations="m:s").services.tolist() == [83]


@pytest.mark.parametrize("labels", [[1, 2, 1, 2], ["Mon"] * 3])
@pytest.mark.parametrize("write", [clock, stamp])
def test_a_label_that_covers_several_days_is_split_or_pointed_out(labels, write):
    rows = ([label, write(t + 86_400 * day)] for day, label in enumerate(labels) for t in LUNCH)
    text, is_split = csv("shift,t", rows), write is stamp and len(labels) == 4
    words = f"{len(labels)} separate sessions"
    with contextlib.nullcontext() if is_split else pytest.warns(CourseWarning, match=words):
        assert len(data.read_log(text, "t", session="shift").sessions) in (1, 2, 4)
    assert set(data.read_log(text, "t", session="pause").gaps) == {60}


def test_pauses_are_found_between_the_restarts_of_a_clock():
    text = csv("t", ([clock(t + hours * 3600)] for hours in (-3, 4, -3, 4) for t in LUNCH))
    log = data.read_log(text, "t", session="pause")
    assert (len(log.sessions), set(log.gaps)) == (4, {60})


@pytest.mark.parametrize(
    ("text", "gaps"),
    [
        ("weekday,t|Mon,12:00|Mon,12:10|Tue,12:05|Tue,12:20|Wed,12:02|Wed,12:30", [10, 15, 28]),
        ("day,t|Mon,12:00|Mon,12:10|Tue,12:05|Wed,12:20|Mon,12:02|Mon,12:30", [10, 28]),
        ("day,t|Mon,12:00|mon.,12:10|Ｍon,12:15|Tue,12:05|Tue,12:20", [10, 5, 15]),
        ("date,t|14/03/2024,12:00|,12:05|15/03/2024,12:01|,12:04", [5, 3]),
        ("date,t|2024-03-14,23:40|2024-03-15,00:10|2024-03-15,23:35|2024-03-16,00:05", [30, 30]),
    ],
)
def test_tiny_sessions_and_nights(text, gaps):
    assert (read(text, "t", session="day").gaps / 60).tolist() == gaps


def test_a_night_under_one_date_and_a_misspelt_label_are_pointed_out():
    with pytest.warns(CourseWarning) as caught:
        read("d,t|14/03/2024,23:40|,23:55|,00:10|15/03/2024,23:35|,23:50|,00:05", (0, 1))
    assert "line 4: '00:10' goes back by over twelve hours" in str(caught[0].message)
    text = lunch_log("weekday")[0].replace(b"Monday,12:07", b"Mnday,12:07")
    with pytest.warns(CourseWarning, match="line 9 is the only row of the session 'Mnday'"):
        data.read_log(text, 1, session="day")


def test_an_afternoon_on_a_twelve_hour_clock():
    log = read("day,t|Mon,12:30|Mon,1:00|Tue,1:00|Tue,1:30", 1, session="day", times="12h")
    assert (log.time_of_day / 3600).tolist() == [12.5, 13, 13, 13.5]


@pytest.mark.filterwarnings("ignore:.* rows left out")
@pytest.mark.parametrize(
    ("rows", "stays"),
    [
        (
            "A,1,in,0|A,1,out,5|A,2,in,6|B,2,out,30|B,1,in,31|B,1,out,35|B,3,in,40|B,3,out,41",
            [5, 4, 1],
        ),
        ("A,9,out,0|A,1,in,1|A,1,out,3|A,1,in,20|A,1,out,24|A,2,in,50", [2, 4]),
        ("A,2,in,50|A,1,out,24|A,1,in,20|A,1,out,3|A,1,in,1", [2, 4]),
        ("A,1,in,1|A,1,in,20|A,1,out,3|A,1,out,24", [2, 4]),
        ("A,1,in,1|A,1,out,3|A,1,out,9|A,1,in,20|A,1,out,24", [2, 4]),
        (
            "A,1,in,1|B,1,in,2|A,2,in,2|B,1,out,6|A,1,out,7|B,2,in,7|A,2,out,9|B,2,out,9",
            [6, 7, 4, 2],
        ),
    ],
)
def test_ids_that_are_used_again(rows, stays):
    text = f"run,id,what,when|{rows}"
    log = read(text, "in", end="out", **OF_EVENTS, session="run", missing="drop")
    assert [stay for run in log.sessions for stay in run.sojourns] == stays
