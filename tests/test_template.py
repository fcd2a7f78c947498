"""Chapter 28 is a template: it must run on other data if only its marked cells are changed."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest

from coursekit import _checks, data, queues

CHAPTER = Path(__file__).parents[1] / "notebooks" / "28_your_own_project.ipynb"
CELLS = nbformat.read(CHAPTER, 4).cells

GRILL = [
    """
designs = {
    "four tills": {"tills": 4, "cooks": 4},
    "five tills": {"tills": 5, "cooks": 4},
    "five of each": {"tills": 5, "cooks": 5},
}
target = 1
most_not_served = 0
""",
    "{as_advised}",
    'guessed = "cooking time"\nleast, likeliest, greatest = 0.5, 1, 3',
    """
def build(design, factor=1):
    return {
        "till": queues.Station(
            service, design["tills"], interarrival=rates, routing={"grill": 0.6}
        ),
        "grill": queues.Station(guess(factor), design["cooks"]),
    }
""",
]


def is_marked(cell):
    return "change-me" in cell.metadata.get("tags", [])


def test_the_marked_cells_say_that_they_must_be_changed():
    code = [cell for cell in CELLS if cell.cell_type == "code"]
    assert [is_marked(cell) for cell in code] == [
        cell.source.startswith("# Change this cell") for cell in code
    ]
    assert sum(map(is_marked, code)) == len(GRILL)


def run_with(sources):
    """Run the chapter with other code in its marked cells. Return its variables and warnings."""
    names, sources = {}, iter(sources)
    with _checks.collected_warnings() as warnings:
        for cell in (cell for cell in CELLS if cell.cell_type == "code"):
            exec((next(sources) if is_marked(cell) else None) or cell.source, names)
    return names, warnings


@pytest.mark.sweep
def test_a_design_that_loses_its_customers_is_not_chosen():
    question = """
designs = {"one": 1, "two": 2, "five": 5}
target = 10
most_not_served = 0.05
"""
    model = """
def build(design, factor=1):
    return {
        "desk": queues.Station(
            {"routine": service, "urgent": guess(1)},
            queues.Shifts({0: design, 120: design + 1}, day_length),
            interarrival={"routine": rates, "urgent": queues.Rates({0: 0.001}, 1)},
            priority={"routine": 1, "urgent": 0},
            patience=guess(factor),
        )
    }
"""
    names, _ = run_with([question, None, None, model])
    assert names["summary"]["wait"].high < 10
    assert names["good"] == ["five"]


@pytest.mark.sweep
def test_the_whole_chapter_runs_on_tylers_grill(traces):
    text = "\n".join(cell.source for cell in CELLS if cell.cell_type == "markdown")
    advice = re.search(r"```python\n(days = .*?)```", text, re.DOTALL)[1]
    advice = advice.replace('"arrivals.csv"', repr(str(traces / "tylers_grill_arrivals.csv")))
    advice = advice.replace('"services.csv"', repr(str(traces / "tylers_grill_service.csv")))
    names, warnings = run_with(source.replace("{as_advised}", advice) for source in GRILL)
    assert all("drain=True" in warning for warning in warnings), warnings
    assert names["rates"].integral(810) == pytest.approx(1434)
    assert names["service"].mean == pytest.approx(59.709 / 60, rel=0.03)
    assert queues.theory.jackson(names["simple"]).mean_sojourn in names["interval"]
    # The tills' work is known, and the day ends only a few minutes after closing time.
    assert names["summary"]["till: utilisation"].estimate == pytest.approx(1427 / 3240, rel=0.03)
    assert names["change"]["wait"].high < 0
    assert names["corrected"].var() < names["wait"].var()


def test_the_clinics_log_is_what_its_first_lines_say():
    columns = {"end": "left nurse", "service": "with nurse (min)"}
    log = data.read_log(data.clinic_log(), "arrival", **columns, session="day")
    assert (len(log.sessions), log.servers) == (10, 2)
    assert queues.replay(log.arrivals, log.services, 2).waits == pytest.approx(log.waits)
    assert abs(len(log.arrivals) - 500) < 3 * np.sqrt(500)
    assert (log.services.mean(), log.services.std()) == pytest.approx((570, 240), rel=0.1)
