"""Reading the numbers in an explorer's caption, at the settings that a student will meet."""

import functools
import inspect
import re
from decimal import Decimal
from pathlib import Path
from unittest import mock

import ipywidgets as widgets
import nbformat
import pytest

from coursekit import explore
from coursekit.publishing._explorers import read_call

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
_NUMBER = r"([-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?%?)"


class Shown(float):
    """A number from a caption. ``rounding`` is half a unit of its last digit. 5% is 0.05."""

    def __new__(cls, text):
        scale = 0.01 if text.endswith("%") else 1
        digits = Decimal(text.rstrip("%").replace(",", ""))
        number = super().__new__(cls, float(digits) * scale)
        number.rounding = scale * 10.0 ** digits.as_tuple().exponent / 2
        return number

    def agrees(self, value, margin=0):
        """Tell whether it is within ``margin`` of ``value``, apart from its own rounding."""
        return abs(self - value) <= margin + self.rounding * (1 + 1e-6)


def numbers(text, template):
    """Return the numbers of ``text`` that stand where ``template`` has ``#``."""
    found = re.search(_NUMBER.join(map(re.escape, template.split("#"))), text)
    assert found, f"{template!r} is not in {text!r}"
    return [Shown(number) for number in found.groups()]


def made(name, **settings):
    """Make an explorer without rendering its picture, which would take most of a test's time."""
    with mock.patch("coursekit.explore._frame.screen.to_png", return_value=b""):
        return getattr(explore, name)(**settings)


def caption(name, **settings):
    explorer = made(name, **settings)
    assert explorer.error is None, explorer.message
    return explorer.message


@functools.cache
def _calls_in_notebooks():
    paths = sorted(NOTEBOOKS.glob("*.ipynb")) + sorted(NOTEBOOKS.glob("lectures/*.ipynb"))
    cells = [cell for path in paths for cell in nbformat.read(path, 4).cells]
    sources = [cell.source for cell in cells if cell.cell_type == "code"]
    return [call for source in sources if "explore." in source and (call := read_call(source))]


def _slider_ends(explorer):
    for name, control in explorer._controls.items():
        field = control._field
        if isinstance(field, widgets.SelectionSlider):
            yield from ({name: field.options[end][1]} for end in (0, -1))
        elif isinstance(field, widgets.IntSlider | widgets.FloatSlider):
            yield from ({name: field.min}, {name: field.max})


def each_setting(name, *tried):
    """Give a test the ``settings`` of an explorer, as a dictionary of all its arguments.

    The test runs at the explorer's defaults, at its presets, at its settings and presets in every
    notebook, and at the settings ``tried``, which are those that its chapter suggests. It also
    runs at both ends of each slider. Those cases are marked ``sweep``, as some of them are slow.
    """
    make = getattr(explore, name)
    signature = inspect.signature(make)
    defaults = {key: parameter.default for key, parameter in signature.parameters.items()}
    with mock.patch.object(explore.Explorer, "_redraw"):  # only its controls are needed
        explorer = make()
    usual = [{}, *explorer._presets.values(), *tried]
    for call in _calls_in_notebooks():
        if call.name == name:
            start = signature.bind(*call.positional, **call.keywords).arguments
            usual += [start, *(start | preset for preset in call.presets.values())]
    cases = {}
    for marks, group in [((), usual), (pytest.mark.sweep, _slider_ends(explorer))]:
        for settings in group:
            changes = [f"{key}={x}" for key, x in sorted(settings.items()) if x != defaults[key]]
            label = ",".join(changes) or "defaults"
            cases.setdefault(label, pytest.param(defaults | settings, id=label, marks=marks))
    return pytest.mark.parametrize("settings", cases.values())
