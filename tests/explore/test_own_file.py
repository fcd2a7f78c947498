"""`own_file` gives true numbers with their units, and its advice names its controls."""

import datetime
import re

import numpy as np
import pytest
from scipy import stats

from coursekit import data, explore
from tests.support.captions import made, numbers

LOG = "a queue's log"
LENGTHS = np.random.default_rng(1).exponential(5, 40).round(2)
TIMES = 9 * 3600 + np.random.default_rng(2).integers(1, 600, 40).cumsum()
SERVICES = np.random.default_rng(3).integers(30, 500, 40)


def clock(seconds):
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def file(header, rows):
    return "\n".join([header, *map(str, rows)]).encode()


def starts_at_one_server(arrivals, services):
    starts, free = [], 0
    for arrival, service in zip(arrivals, services, strict=True):
        starts.append(max(arrival, free))
        free = starts[-1] + service
    return np.array(starts)


def test_a_log_in_clock_times_has_its_waits_in_seconds():
    starts = starts_at_one_server(TIMES, SERVICES)
    rows = zip(TIMES, starts, starts + SERVICES, strict=True)
    content = file("arrival,start,end", (",".join(map(clock, row)) for row in rows))
    text = made("own_file", file=content, use=LOG).message
    shown = numbers(text, "# customers, # server. The mean wait is # s as measured, and # s as")
    assert shown[:2] == [40, 1]
    assert shown[2:] == pytest.approx([(starts - TIMES).mean()] * 2, rel=0.005)
    assert re.search(r"95% of runs give [\d.,]+ s to [\d.,]+ s", text)


@pytest.mark.parametrize(
    ("unit", "factor", "said"), [(" min", 60, " s"), (" kg", 1, ""), ("", 1, "")]
)
def test_a_column_has_a_unit_only_if_it_was_read_as_seconds(unit, factor, said):
    content = file("x", (f"{x}{unit}" for x in LENGTHS))
    text = made("own_file", file=content, law="exponential").message
    template = f"# values, with mean #{said} and standard deviation #{said}. The exponential "
    shown = numbers(text, f"{template}distribution has mean #{said}, and a p-value of #")
    x = factor * LENGTHS
    assert shown[:4] == pytest.approx([40, x.mean(), x.std(), x.mean()], rel=0.005)
    assert ("in the file's own unit" in text) == (not said)
    exact = stats.goodness_of_fit(
        stats.expon, x, known_params={"loc": 0}, statistic="ks", random_state=1
    )
    assert shown[4].agrees(exact.pvalue, margin=4 * 0.05)  # 99 resamples have an error of 0.05


def test_a_workbooks_elapsed_times_are_in_seconds(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [["price", "length"], *([1.5, datetime.timedelta(seconds=70)] for _ in range(3))]:
        book.active.append(row)
    book.save(tmp_path / "times.xlsx")
    assert data.guess_columns(tmp_path / "times.xlsx").in_seconds == (1,)


def test_the_workers_log_as_the_chapter_shows_it():
    lines = [line for line in data.worker_log().read_text().splitlines() if line[0] != "#"]
    table = np.genfromtxt(lines, delimiter=",", names=True)
    arrivals, services = table["arrival"], table["finish"] - table["start"]
    text = made("own_file", use=LOG).message
    measured, replayed = numbers(
        text, "4,000 customers, 1 server. The mean wait is # as measured, and #"
    )
    assert measured.agrees((table["start"] - arrivals).mean())
    assert replayed.agrees((starts_at_one_server(arrivals, services) - arrivals).mean())


DAYS = [f"2024-03-0{1 + i // 20},{clock(TIMES[i % 20])}" for i in range(40)]
ADVICE = [
    (file("n,x", ["1,", *(f"2,{x}" for x in LENGTHS)]), "Set “missing values” to “leave out”"),
    (file("t", map(clock, TIMES)), "set “use” to “their gaps”"),
    (file("x", LENGTHS - 1), "the values must be durations, at least 0, but one of them is -"),
    (file("x", [3] * 30), "every value is 3"),
    (file("x", ["4:10", "0:35", "2:05"] * 9), "to “minutes:seconds” or “hours:minutes”"),
    (file("d", ["01/01/2024", "02/01/2024", "01/02/2024"]), "“day first” or “month first”"),
    (file("time", (clock(t)[:5].replace(":", "") for t in TIMES)), "set “time format” to “hhmm”"),
]


@pytest.mark.parametrize(("content", "advice"), ADVICE, ids=[advice for _, advice in ADVICE])
def test_advice_names_a_control_that_is_on_the_screen(content, advice):
    explorer = made("own_file", file=content)
    assert advice in explorer.message
    assert not re.search(r"\w=|np\.|\brng\b|\bx[ \[]|variates\.", explorer.message)
    fields = [control._field for control in explorer._controls.values()]
    on_screen = {getattr(x, "description", "") for x in fields if x.layout.display != "none"}
    assert set(re.findall(r"[Ss]et “(.*?)”", explorer.message)) <= on_screen


def test_following_the_advice_works():
    explorer = explore.own_file(ADVICE[0][0])
    explorer._controls["missing"]._field.label = "leave out"
    assert explorer.message.startswith("your file: 40 values")


def test_advice_that_no_control_can_follow_says_so():
    assert "needs a cell of your own" in made("own_file", file=file("d,t", DAYS)).message
