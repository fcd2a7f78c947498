"""Logs with several columns of times give the right numbers, or say what is in doubt."""

import datetime
import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from coursekit import CourseWarning, data, explore, queues, variates
from tests.support.files import content, saved, workbook


def one(text, column=None, **options):
    return data.read_column(content(text), column, **options).tolist()


def several(text, columns, **options):
    return [x.tolist() for x in data.read_columns(content(text), columns, **options)]


A_S_E = ["arrival", "start", "end"]
ON_A_DATE = [("date", "start"), ("date", "end")]


@pytest.mark.parametrize(
    ("rows", "starts", "ends"),
    [
        (
            "2024-03-04 09:02,2024-03-04 09:07|2024-03-04 09:07,2024-03-04 09:13",
            [0, 300],
            [300, 660],
        ),
        ("23:50,23:55|23:58,00:04|00:06,00:09", [0, 480, 960], [300, 840, 1140]),
        ("23:58,00:04|23:59,00:09", [0, 60], [360, 660]),
        ("22:00,03:00|22:30,02:00", [0, 1800], [18_000, 14_400]),
        ("08:00,21:00|08:30,22:00", [0, 1800], [46_800, 50_400]),
        ("19:00,08:00|20:00,09:00", [0, 3600], [46_800, 50_400]),
        ("2024-03-04 23:58,00:04|2024-03-06 09:00,09:01", [0, 118_920], [360, 118_980]),
        ("23:58,2024-03-05 00:04|09:00,2024-03-05 09:01", [0, 32_520], [360, 32_580]),
        (
            "03/04/2024 23:58,03/05/2024 00:04|03/13/2024 23:58,03/13/2024 23:59",
            [0, 777_600],
            [360, 777_660],
        ),
        (
            "00:06,00:09|23:58,00:04|23:55,23:57|23:50,23:55",
            [960, 480, 300, 0],
            [1140, 840, 420, 300],
        ),
        ("2024-03-31 01:59 CET,2024-03-31 03:01 CEST", [0], [120]),
        ("11:58 AM,12:03 PM|12:59 PM,1:04 PM", [0, 3660], [300, 3960]),
        ("7.5,9|8,11", [7.5, 8], [9, 11]),
    ],
)
def test_times_share_one_origin_in_any_order_of_asking(rows, starts, ends):
    assert several(f"start,end|{rows}", ["start", "end"]) == [starts, ends]
    assert several(f"start,end|{rows}", ["end", "start"]) == [ends, starts]


@pytest.mark.parametrize(
    "days", ["2024-03-14 2024-03-15", "14.03.24 15.03.24", "20240314 20240315", "45365 45366"]
)
def test_a_date_is_joined_to_its_time(days):
    first, second = days.split()
    text = f"date,time|{first},07:00|{first},22:00|{second},07:00"
    assert several(text, [("date", "time")]) == [[0, 15 * 3600, 24 * 3600]]
    text = f"date,start,end|{first},23:58,00:04|{second},00:01,00:09"
    assert several(text, ON_A_DATE) == [[0, 180], [360, 660]]


def test_a_date_that_is_written_once_a_day_is_carried_down():
    text = "date,time|2024-03-04,07:00|,08:00|,09:00|2024-03-05,07:00|,08:00"
    assert several(text, [("date", "time")]) == [[3600 * h for h in (0, 1, 2, 24, 25)]]


def test_a_stay_of_hours_is_pointed_out_and_kept():
    text = "a,s,e|14:57,14:57,15:02|14:59,15:02,15:03|15:00,15:01,02:04|15:02,15:03,15:05"
    with pytest.warns(CourseWarning) as caught:
        log = data.read_log(content(text), 0, 1, 2)
    assert (len(log.ends), log.servers) == (4, 1)
    assert "line 4: '02:04' is 11 hours after" in str(caught[0].message)
    assert "the service on line 4 overlaps" in str(caught[1].message)


def test_rows_stay_together():
    text = "start,end,n|09:09,09:10,3|09:05,,2|09:02,09:03,1|09:02,09:04,0|09:00,09:01,"
    columns = ["start", "end", "n"]
    with pytest.raises(ValueError, match=r"line 3: the value is missing .* in 'end'"):
        several(text, columns)
    assert several(text, columns, missing="drop", sort=True) == [
        [0, 0, 420],
        [120, 60, 480],
        [0, 1, 3],
    ]
    assert np.isnan(several(text, columns, missing="nan")).sum(axis=1).tolist() == [0, 1, 1]


def test_a_log_with_the_newest_first_is_told_how_to_be_sorted():
    text = "arrival,service|2024-03-04 09:05,60|2024-03-04 09:01,30|2024-03-04 09:00,90"
    for arrivals in (one(text, "arrival"), several(text, ["arrival"])[0]):
        with pytest.raises(ValueError, match=r"read_columns\(file, columns, sort=True\)"):
            queues.replay(arrivals, one(text, "service"))
    assert queues.replay(*several(text, [0, 1], sort=True)).waits.tolist() == [0, 30, 0]


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("start,end|09:02,09:07|09:07,09:13", "end", r"read_columns\(file, \['start', 'end'\]\)"),
        ("end,start|09:07,09:02|09:13,09:07", "end", "earlier column 'start'"),
        ("arrival,start|09:02,09:02|09:03,09:07", "start", "earlier column 'arrival'"),
        ("sent,got|2024-03-14,2024-03-15|2024-03-15,2024-03-19", "got", "earlier column 'sent'"),
        ("date,time|2024-03-04,07:00|2024-03-05,08:00", "time", r"\[\('date', 'time'\)\]"),
        ("t|09:00|12:00|17:00|09:05|11:00", "t", "line 5: '09:05' goes back"),
        ("t|13:00:00|0:10:00|13:10:00", "t", "line 3: '0:10:00' is far from"),
        ("t|2024-03-04 09:00|1970-01-01 00:00", "t", "line 3: .* placeholder"),
        ("t|2024-03-04 23:57|2024-03-04 23:59|2024-03-04 00:02", "t", "line 4: .*midnight"),
        ("start|" + "|".join(f"9.{m}" for m in range(40, 52)), "start", "times='hhmm'"),
        ("time|095958|100001", "time", "times='hhmmss'"),
        ("arrival|45355.375|45355.38", "arrival", "times='days'"),
    ],
)
def test_a_reading_that_could_mislead_is_warned_of(text, column, words):
    with pytest.warns(CourseWarning, match=words):
        one(text, column)


def test_the_earliest_column_and_one_beside_lengths_are_not_warned_of():
    assert one("start,end|09:02,09:07|09:07,09:13", "start") == [0, 300]
    assert one("took,at|3:45,09:02|1:10,09:07", "at") == [0, 300]
    assert one("t|22:00|23:00|00:00|01:00") == [0, 3600, 7200, 10_800]


@pytest.mark.parametrize(
    ("text", "line", "sound"),
    [
        ("t|13:00:00|0:00:00|13:10:00", 3, [0, 2]),
        ("t|0:00:00|13:00:00|0:00:00|0:00:00|13:10:00", 2, [1, 4]),
        (workbook([["t"], *([datetime.time(*t)] for t in [(13, 0), (0, 0), (13, 10)])]), 3, [0, 2]),
    ],
)
def test_a_placeholder_is_named_and_moves_nothing(text, line, sound):
    with pytest.warns(CourseWarning, match=f"(line|row) {line}: .*placeholder="):
        assert np.take(one(text), sound).tolist() == [0, 600]
    assert one(text, placeholder="0:00:00", missing="drop") == [0, 600]


def test_other_placeholders_can_be_named():
    assert one("x|1.5|-999.0|?!|2|3", placeholder=[-999, "?!"], missing="drop") == [1.5, 2, 3]


@pytest.mark.parametrize(
    ("text", "asked", "answers"),
    [
        ("12:50|12:55|1:05", "times", [({"times": "12h"}, [0, 300, 900])]),
        ("1:58 PM|2:02|2:05", "times", [({"times": "12h"}, [0, 240, 420])]),
        ("11:30|1:05|2:00", "times", [({"times": "12h"}, [0, 5700, 9000])]),
        (
            "00:45|02:10|09:15",
            "durations",
            [({"durations": "m:s"}, [45, 130, 555]), ({"durations": False}, [0, 5100, 30_600])],
        ),
        (
            "12.01.10|12.02.30",
            "times",
            [({"times": "hhmmss"}, [0, 80]), ({"dayfirst": True}, [0, 7336 * 86_400])],
        ),
    ],
)
def test_a_doubt_is_a_question(text, asked, answers):
    with pytest.raises(ValueError, match=rf"line \d: .*{asked}="):
        one(f"t|{text}")
    for options, values in answers:
        assert one(f"t|{text}", **options) == values


def test_a_clock_of_twelve_hours_along_a_row_and_over_days():
    assert several("a,b|12:55,1:02|1:00,1:07", [0, 1], times="12h") == [[0, 300], [420, 720]]
    text = "date,start,end|2024-03-14,11:50,12:10|2024-03-14,12:55,1:05|2024-03-15,9:00,9:01"
    with pytest.raises(ValueError, match=r"line 3: '1:05' .*times='12h'"):
        several(text, ON_A_DATE)
    assert several(text, ON_A_DATE, times="12h") == [[0, 3900, 76_200], [1200, 4500, 76_260]]


@pytest.mark.parametrize(
    ("cells", "options", "values"),
    [
        ("10/Oct/2023:13:55:36 -0700|10/Oct/2023:21:55:40 +0100", {}, [0, 4]),
        ("[10/Oct/2023:13:55:36 -0700]|[11/Oct/2023:13:55:36 -0700]", {}, [0, 86_400]),
        ("0 days 00:02:23|1 days 00:00:00.500000", {}, [143, 86_400.5]),
        ('0:02:23|0:00:05|"2 days, 0:00:01"', {}, [143, 5, 172_801]),
        ("2024-03-04 09:00:00 CET|2024-03-04 09:00:05 CET", {}, [0, 5]),
        ("2024-03-04 09:00:00 IST|2024-03-04 09:00:05 IST", {}, [0, 5]),
        ("2024-03-04 09:00:00 +0100 CET|2024-03-04 08:00:05 UTC", {}, [0, 5]),
        ("2024/03/04 9:00:00 AM GMT+1|2024/03/04 1:30:05 PM GMT+5:30", {}, [0, 5]),
        ("45|1:10|58|2:03", {"durations": "m:s"}, [45, 70, 58, 123]),
        ("1.30|2.1|0.45", {"durations": "m:s"}, [90, 130, 45]),
        ("12.45.10|12.46.30", {}, [0, 80]),
        ("04.03.24|05.03.24", {}, [0, 86_400]),
        ("095958|100001", {"times": "hhmmss"}, [0, 3]),
        ("235958|1", {"times": "hhmmss"}, [0, 3]),
        ("0958|1003", {"times": "hhmm"}, [0, 300]),
        ("9.45|9.5|10", {"times": "hhmm"}, [0, 300, 900]),
        ("20240304235958|20240305000001", {"times": "yyyymmdd"}, [0, 3]),
        ("45355.375|45356.3756944444", {"times": "days"}, [0, 86_460]),
        ("4.5 min|3 min", {}, [270, 180]),
        ("4,5 min|30 s|1h30|2 h|2m23s|PT2M|250 ms", {}, [270, 30, 5400, 7200, 143, 120, 0.25]),
        ("4.5 kg|3 kg", {}, [4.5, 3]),
        ("$4.50|$3", {}, [4.5, 3]),
    ],
)
def test_spellings(cells, options, values):
    assert one(f"x|{cells}", **options) == values
    assert (
        one("n\tx|" + "|".join(f"1\t{cell}" for cell in cells.split("|")), "x", **options) == values
    )


@pytest.mark.parametrize(
    ("text", "columns", "words"),
    [
        ("x|4 kg|3 g", ["x"], "line 3: '3 g' is not a number with the same unit"),
        ("x|4 min|5 min|3", ["x"], "line 4: '3' is not a length"),
        ("x|09:00 IST|09:05 UTC", ["x"], "line 3: .* time zone"),
        ("a,b|09:00Z,09:05", ["a", "b"], "only one has a time zone"),
        ("x|2024-W12|2024-W13", ["x"], "line 2: '2024-W12' is not a number$"),
        ("date,time|2024-03-14,07:00", [("time", "date")], r"a pair is \(date, time\)"),
        ("date,time|2024-03-14,0700", [("date", "time")], "times="),
        ("a,b|1:00 PM,1:05", ["a", "b"], "'1:05' .*(ambiguous|afternoon)"),
        ("start,end|0:00,5:00|2:00,6:00|5:00,8:00", [0, 1], "durations='m:s'"),
        ("a,b|1,2", "a", "must be a list"),
        ("a,b|1,2", [("a", "b", "a")], "a pair"),
        ("at,took|09:02,3:45|09:07,1:10", ["at", "took"], "line 2: '3:45' is ambiguous"),
    ],
)
def test_refusals(text, columns, words):
    with pytest.raises((TypeError, ValueError), match=words):
        several(text, columns)


def test_an_option_is_kept_from_columns_that_it_is_not_meant_for():
    text = "at,took|09:02,3:45|09:07,1:10"
    for durations in ("m:s", {"took": "m:s"}):
        assert several(text, ["at", "took"], durations=durations) == [[0, 300], [225, 70]]
    with pytest.raises(ValueError, match=r"durations=\{'took': 'm:s'\}"):
        several("at,took|09:02,1:10|09:07,3:45", ["at", "took"], durations="m:s")
    stopwatch = "a,b|00:45,06:10|02:10,08:00|09:15,12:00"
    assert several(stopwatch, [0, 1], durations="m:s") == [[45, 130, 555], [370, 480, 720]]
    assert several("at,n|095958,3|100001,45", [0, 1], times="hhmmss") == [[0, 3], [3, 45]]


@pytest.mark.parametrize("name", ["Service Min", "Service (min)", "service-min", "ServiceMin"])
def test_a_name_matches_whatever_stands_between_its_words(name):
    assert one(f"n,{name}|1,4.5|2,3", "service_min") == [4.5, 3]


def test_times_typed_in_a_workbook():
    typed = [datetime.time(1, 23), datetime.time(0, 45), datetime.timedelta(hours=25, minutes=10)]
    book = workbook([["x"], *zip(typed)])
    assert (one(book, durations="m:s"), one(book, durations="h:m")[0]) == ([83, 45, 1510], 4980)
    assert one(workbook([["x"], [datetime.time(0, 1, 23)]]), durations="m:s") == [83]
    late = workbook([["start", "end"], [0.9375, 1], [0.96875, 1.03125], [1.0625, 1.125]], "h:mm")
    assert several(late, [0, 1]) == [[0, 2700, 10_800], [5400, 8100, 16_200]]


def test_the_first_visible_sheet_is_read():
    book = openpyxl.Workbook()
    for sheet, value in [(book.active, 1), (book.create_sheet("shown"), 2)]:
        sheet.append(["x"]), sheet.append([value])
    book.active, book["Sheet"].sheet_state = 1, "hidden"
    assert (one(saved(book)), one(saved(book), sheet="Sheet")) == ([2], [1])
    book["Sheet"].sheet_state = "visible"
    with pytest.raises(ValueError, match=r"sheet= to one of \['shown'\]"):
        one(saved(book), "y")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([1, 2, "#DIV/0!", 4], "row 3: '#DIV/0!' in cell A3"),
        (["x", 1, 2, "#REF!"], "'#REF!' in cell A4"),
        (["x", 1, "#N/A", 2], r"missing \('#N/A' in cell A3"),
        (["x", "=A3+1", 2, 4], "in cell A2 is a formula with no stored value"),
        (["x", "=1+1", "=2+2"], "in cell A2 is a formula with no stored value"),
    ],
)
def test_failed_cells_are_reported(cells, words):
    with pytest.raises(ValueError, match=words):
        one(workbook(zip(cells)))


FAULTY = (
    "arrival,start,end|13:00:00,13:00:00,13:04:00|13:01:00,0:00:00,0:00:00|13:02:00,13:04:00,13:03:00"
    "|13:06:00,13:05:00,13:07:00|13:09:00,13:10:00,13:12:00|13:08:00,13:08:00,13:10:00"
    "|13:20:00,13:20:00,13:21:00|13:22:00,13:22:00,13:23:00|13:24:00,13:24:00,"
)


def test_a_log_leaves_out_by_line_what_cannot_be_right():
    with pytest.raises(ValueError, match="line 10: the value is missing"):
        data.read_log(content(FAULTY), *A_S_E)
    with pytest.warns(CourseWarning, match="4 of 9 rows left out. See line 3: '0:00:00'"):
        log = data.read_log(content(FAULTY), *A_S_E, missing="drop")
    reasons = {3: "placeholder", 4: "end before", 5: "start before", 10: "missing"}
    assert list(log.left_out) == list(reasons)
    assert all(reason in log.left_out[line] for line, reason in reasons.items())
    assert (log.lines.tolist(), log.waits.tolist()) == ([2, 7, 6, 8, 9], [0, 0, 60, 0, 0])
    assert queues.replay(log.arrivals, log.services, log.servers).waits.tolist() == [0, 0, 60, 0, 0]
    with pytest.raises(ValueError, match="in that order"):
        data.read_log(content(FAULTY), *A_S_E[::-1], missing="drop")


def test_a_placeholder_is_told_from_a_true_midnight():
    text = "a,s,e|23:54:05,0:00:00,0:00:00|23:57:45,23:58:40,0:00:00|23:59:00,0:00:00,0:01:00"
    with pytest.warns(CourseWarning, match="1 of 3 rows left out. See line 2"):
        assert data.read_log(content(text), 0, 1, 2).services.tolist() == [80, 60]


def test_placeholders_in_a_log_of_numbers():
    text = "a,s,e|0,0,2|1,2,3|0,5,6|7,7,9999|-1,9,10|11,11,12|13,13,14"
    with pytest.warns(CourseWarning):
        assert list(data.read_log(content(text), 0, 1, 2).left_out) == [4, 5, 6]


def simulated_log(servers):
    """A café's evening, timed to the second, with one row spoilt."""
    laws = variates.Exponential(servers / 100), variates.Gamma(4, 17)
    run = queues.simulate(*laws, customers=300, rng=1)
    trace = queues.replay(run.arrivals.round(), run.services.round(), servers)
    table = np.column_stack([trace.arrivals, trace.arrivals + trace.waits, trace.departures])
    opening = datetime.datetime(2024, 3, 14, 22)
    rows = [[opening + datetime.timedelta(seconds=s) for s in row] for row in table]
    lines = [";".join([f"{row[0]:%d/%m/%Y}", *(f"{t:%H:%M:%S}" for t in row)]) for row in rows]
    lines.append("15/03/2024;09:00:00;09:05:00;09:01:00")
    return "\n".join(["Jour;Arrivée;Début;Fin", *lines]).encode("cp1252"), trace


@pytest.mark.parametrize("servers", [1, 3])
def test_the_explorer_takes_a_log_from_upload_to_validation(servers):
    explorer, (text, trace) = explore.own_file(), simulated_log(servers)
    button = explorer._controls["file"].widget
    button.receive(button, {"name": "café.csv", "size": len(text)}, [text])
    wait = f"{trace.mean_wait:.3g} s"
    assert explorer.message.startswith(f"café.csv: 300 customers, {servers} server")
    assert f"{wait} as measured, and {wait} as replayed" in explorer.message
    assert " agrees with the log" in explorer.message
    assert "line 302: '09:01:00' is an end before its start" in explorer.message
    explorer.set(servers=servers + 2)
    assert "disagrees with the log" in explorer.message


def test_the_explorer_names_the_faults_of_a_log_that_is_too_short_to_fit():
    explorer = explore.own_file(content(FAULTY), log=A_S_E)
    explorer.set(missing="'drop'")
    assert re.search("needs 21 sound rows.*line 4", explorer.message)


STYLES = ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S.%f+02:00", "%d/%m/%Y %H:%M:%S"]
STYLES += ["%m/%d/%Y %I:%M:%S %p", "%d/%b/%Y:%H:%M:%S -0700", "%H:%M:%S", "%I:%M:%S %p", "pair"]


@seed(1)
@settings(max_examples=200)
@given(
    opening=st.datetimes(datetime.datetime(2023, 12, 25), datetime.datetime(2024, 3, 5)),
    steps=st.lists(st.tuples(*[st.integers(1, 900)] * 3), min_size=2, max_size=12),
    style=st.sampled_from(STYLES),
    form=st.sampled_from([",", ";", "\t", "xlsx"]),
    order=st.permutations(range(4)),
    newest_first=st.booleans(),
    hole=st.none() | st.tuples(st.integers(0, 11), st.integers(0, 2)),
    encoding=st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
    titled=st.booleans(),
)
def test_any_log_in_any_layout_comes_back(
    opening, steps, style, form, order, newest_first, hole, encoding, titled
):
    seconds = np.array(steps)
    seconds[:, 0] = seconds[:, 0].cumsum()
    seconds = seconds.cumsum(axis=1)
    opening, rows = opening.replace(microsecond=0), [["arrivée", "début", "fin", "jour"]]
    for row in seconds.tolist():
        times = [opening + datetime.timedelta(seconds=s) for s in row]
        if form == "xlsx":
            rows.append([*(t if "%d" in style else t.time() for t in times), times[0].date()])
        else:
            cells = [t.strftime(style.replace("pair", "%H:%M:%S")) for t in times]
            rows.append([*cells, f"{times[0]:%Y-%m-%d}"])
        rows[-1][3] = rows[-1][3] if style == "pair" else "a note"
    if hole and hole[0] < len(seconds) > 2 and not (style == "pair" and hole[1] == 0):
        rows[1 + hole[0]][hole[1]], seconds = "", np.delete(seconds, hole[0], axis=0)
    rows[1:] = rows[1:][::-1] if newest_first else rows[1:]
    rows = [["Relevé"]] * titled + [[row[i] for i in order] for row in rows]
    file = workbook(rows) if form == "xlsx" else "\n".join(map(form.join, rows)).encode(encoding)

    names = [("jour", name) if style == "pair" else name for name in ("arrivee", "debut", "fin")]
    # These are the two questions that such a log may rightly raise.
    answers = {"durations": False, "dayfirst": not style.startswith("%m")}
    found = data.read_columns(file, names, sort=True, missing="drop", **answers)
    assert np.transpose(found).tolist() == (seconds - seconds.min()).tolist()
