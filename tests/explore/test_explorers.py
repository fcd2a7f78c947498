"""Every explorer that the package exports is found and driven here, with no list to keep."""

import inspect
import io
import re
import traceback

import ipywidgets as widgets
import numpy as np
import pytest
from PIL import Image

from coursekit import classroom, data, explore
from coursekit.explore._chapters.ch21_a_complete_study.questions import for_controls
from coursekit.explore._frame.screen import FigureScreen
from coursekit.explore._frame.upload import Upload

EXPLORERS = [
    function
    for function in (getattr(explore, name) for name in explore.__all__)
    if inspect.isfunction(function)
    and all(p.default is not p.empty for p in inspect.signature(function).parameters.values())
]
each_explorer = pytest.mark.parametrize("make", EXPLORERS, ids=lambda make: make.__name__)

EXPECTED = [
    "seed",
    "rng",
    "with only",
    "the expected count",
    "the run",
    "the best cut",
    "a stock",
    "the chain is",
    "the estimate depends",
    "none of the five",
    "the values only",
    "the column is not",
    "the level varies",
    "successive values",
    "the choice is close",
    "in the interarrival times",
    "in the service times",
]
TYPED = ["0", "2", "-1", "2**64", "2**128", "2**1024", "9**9**9", "1.5", "", "<b>x</b>"]


def parts(widget, kind):
    if isinstance(widget, kind):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from parts(child, kind)


def trials(field):
    if isinstance(field, widgets.Text):
        return TYPED
    if isinstance(field, widgets.Checkbox):
        return [False, True]
    if hasattr(field, "options"):
        return [value for _, value in field.options]
    return [field.min, field.max]


def fields(explorer):
    every = [c._field for c in explorer._controls.values() if not isinstance(c, Upload)]
    return [field for field in every if field.layout.display != "none"]


def picture(explorer):
    """What the browser is sent; the caption does not count, as it may just echo a setting."""
    screen = explorer._screen.widget
    return screen.value if isinstance(screen, widgets.Image) else screen.content.points


def assert_no_crash(explorer):
    """A refusal must be one of the package's own messages, not an accident inside a library."""
    if explorer.error:
        first_error = explorer.error.__cause__ or explorer.error  # own_file rewords its errors
        origin = traceback.extract_tb(first_error.__traceback__)[-1]
        assert isinstance(explorer.error, ValueError), explorer.message
        assert "coursekit" in origin.filename, explorer.message
        assert origin.line.startswith("raise"), explorer.message
    else:
        assert "nan" not in explorer.message.split()
        assert not re.search(f"Warning: (?!{'|'.join(EXPECTED)})", explorer.message), (
            explorer.message
        )


def test_the_search_finds_explorers():
    assert explore.cube in EXPLORERS


@pytest.mark.sweep
@each_explorer
def test_every_control_changes_the_picture_or_says_why_not(make):
    explorer = make()
    assert explorer.error is None
    first, caption = picture(explorer), explorer.message
    for field in fields(explorer):
        original, changed = field.value, False
        for value in trials(field):
            if value == original:
                continue
            field.value = value
            assert_no_crash(explorer)
            moved = not explorer.error and picture(explorer) != first
            changed |= moved
            # A typed number can be the same setting in disguise, such as c = m for c = 0.
            if not isinstance(field, widgets.Text):
                alias = (field.description, value) == ("distribution", "Weibull")  # the best fit
                assert moved or explorer.error or alias, (field.description, value)
        assert changed, f"{field.description} never changes the picture"
        field.value = original
        assert (picture(explorer), explorer.message) == (first, caption), "state leaked"


@pytest.mark.sweep
@each_explorer
@pytest.mark.parametrize("end", [0, -1])
def test_all_sliders_at_one_end_together(make, end):
    explorer = make()
    for field in fields(explorer):
        if not isinstance(field, widgets.Text):
            field.value = trials(field)[end]
            assert_no_crash(explorer)


@pytest.mark.sweep
@each_explorer
def test_every_button_gives_a_picture_of_its_own(make):
    explorer = make()
    pictures = []
    for button in parts(explorer.widget, widgets.Button):
        button.click()
        assert explorer.error is None, (button.description, explorer.message)
        pictures.append(picture(explorer))
    assert len(set(pictures)) == len(pictures)


@each_explorer
def test_the_output_holds_a_widget_a_picture_and_constant_text(make):
    explorer = make()
    assert explorer.error is None, explorer.message
    bundle = explorer._repr_mimebundle_()
    assert set(bundle) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert bundle["text/plain"] == make()._repr_mimebundle_()["text/plain"]
    assert Image.open(io.BytesIO(explorer.png())).convert("L").getextrema()[0] < 100


@each_explorer
def test_every_readout_and_preset_has_the_value_that_is_used(make, monkeypatch):
    monkeypatch.setattr(explore.Explorer, "_redraw", lambda self: None)  # no picture is needed
    explorer = make()
    for name, control in explorer._controls.items():
        if isinstance(slider := control._field, widgets.FloatSlider):
            steps = np.arange(slider.min, slider.max + slider.step / 2, slider.step).tolist()
            presets = [values[name] for values in explorer._presets.values() if name in values]
            for value in [*steps[:-1], slider.max, *presets]:
                control._put(value)
                shown = float(format(slider.value, slider.readout_format))
                assert shown == pytest.approx(control.value, rel=5e-6)


@each_explorer
def test_no_label_is_cut_off(make):
    classroom.setup()
    if isinstance(screen := make()._screen, FigureScreen):
        figure = screen._figure
        left, bottom, right, top = figure.get_tightbbox().extents
        width, height = figure.get_size_inches()
        assert min(left, bottom, width - right, height - top) > -0.02


@pytest.mark.parametrize("make", [make for make in EXPLORERS if make is not explore.own_file])
def test_arguments_and_settings_have_the_same_names(make):
    defaults = {name: p.default for name, p in inspect.signature(make).parameters.items()}
    assert make().settings == defaults


def test_captions_give_the_values_of_the_chapters():
    assert "bit 3 (2), bit 4 (4), bit 5 (8), bit 6 (16)" in explore.bit_planes().message
    assert "No bit repeats" in explore.bit_planes("minstd").message
    assert "takes 25.0% of the packets, and 0.0%" in explore.switch_network(bit=3).message
    assert "the best is 65, with 0.691" in explore.merit(max_dim=8).message
    assert "stationary mean is 1.14" in explore.queue().message
    assert "visits 50% of the lattice" in explore.cube(zoom=10).message
    assert "stuck" in explore.queue(generator="middle-square", seed=1234).message


def test_a_binning_warns_only_of_the_one_that_is_chosen():
    explorer = explore.binning()
    explorer.set(size=trials(explorer._controls["size"]._field)[0])
    assert "Warning" not in explorer.message


def test_the_tilt_is_weighted_back_to_the_truth():
    def held(up):
        return sum(int(explore.tilt(up, level=10, seed=seed).message[:2]) for seed in range(10))

    assert min(held(0.55), held(0.67)) >= 180  # of 200, at a nominal 95%


@pytest.mark.parametrize("name", ["date", "day of week", "nurse's day"])
def test_advice_about_a_column_of_day_names_stays_in_whole_sentences(name):
    with pytest.raises(ValueError, match="is not a date") as error:
        data.read_columns(f"{name},time\nMonday,07:00\n".encode(), [(name, "time")])
    assert for_controls(str(error.value), is_log=False) == (
        "line 2: 'Monday' is not a date. Set “date” to a column of dates, or to “none”. "
        "If it stands for no value, set “placeholder” to “Monday”"
    )
