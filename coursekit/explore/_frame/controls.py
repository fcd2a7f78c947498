"""The controls of an explorer. Each has a label, a widget, and a checked value."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Any, cast

import ipywidgets as widgets
from ipywidgets import Widget

from coursekit import _checks
from coursekit._types import Keywords
from coursekit.explore._frame.big_integers import read_integer, write_integer
from coursekit.explore._frame.number_lists import read_numbers

_WIDTH = "375px"  # two to a row beside JupyterLab's file browser, on a screen 1280 pixels wide


def _labelled(label: str, width: str = _WIDTH) -> Keywords:
    style = {"description_width": "112px" if width == _WIDTH else "initial"}
    return {"description": label, "style": style, "layout": {"width": width}}


def _decimals(number: float) -> int:
    """Return how many decimals the number has, when it is rounded to six significant digits."""
    exponent = Decimal(f"{number:.6g}").normalize().as_tuple().exponent
    return max(0, -int(exponent))


def is_rounding_error(change: Keywords) -> bool:
    """Tell whether a widget's new value differs from its old one only by a browser's rounding."""
    old, new = change["old"], change["new"]
    if not (isinstance(old, float) and isinstance(new, float)):
        return False
    return math.isclose(old, new, rel_tol=1e-10, abs_tol=1e-14)


class Control:
    """One setting of an explorer: wraps any ipywidget that has a ``value``.

    Parameters
    ----------
    field : ipywidgets.Widget
        The widget that holds the value.
    *extras : ipywidgets.Widget
        Buttons to place beside it.

    Examples
    --------
    >>> Control(widgets.Checkbox(True, description="show theory")).value
    True
    """

    def __init__(self, field: Widget, *extras: Widget) -> None:
        self._field = field
        self.widget = widgets.HBox([field, *extras]) if extras else field

    @property
    def value(self) -> Any:  # noqa: ANN401 (each kind of control has its own)
        """The current setting."""
        return self._field.value

    def _encoded(self, value: object) -> object:
        """Return what the field must hold to show ``value``, or raise if it cannot."""
        return value

    def _put(self, encoded: object) -> None:
        """Make the field hold what `_encoded` returned."""
        self._field.value = encoded

    def _is_readable(self) -> bool:
        try:
            _ = self.value
        except ValueError:
            return False
        return True

    def _reading(self) -> str:
        """Return a sentence on how typed text was read, if it could have been read differently."""
        return ""


class Slider(Control):
    """A slider over evenly spaced numbers: integers, if ``low``, ``high`` and ``step`` all are.

    Parameters
    ----------
    label : str
    low, high, value, step : float
    play : bool
        Add buttons that move an integer slider by themselves.

    Examples
    --------
    >>> Slider("load", 0.1, 0.9, value=0.5, step=0.1).value
    0.5
    """

    def __init__(
        self,
        label: str,
        low: float,
        high: float,
        value: float,
        step: float = 1,
        *,
        play: bool = False,
    ) -> None:
        whole = all(isinstance(number, int) for number in (low, high, step))
        kind = widgets.IntSlider if whole else widgets.FloatSlider
        slider = kind(min=low, max=high, step=step, **_labelled(label))
        extras = [widgets.Play(min=low, max=high, step=step, interval=600)] if play else []
        super().__init__(slider, *extras)
        self._step = slider.step
        self._exact: float | None = None  # a value with more digits than the readout shows
        slider.observe(self._restore_step, "value")
        self._put(self._encoded(value))
        for player in extras:
            player.value = slider.value
            widgets.jslink((slider, "value"), (player, "value"))

    @property
    def value(self) -> float:
        """The current setting."""
        if self._exact is not None:
            return self._exact
        # A browser sends 0.3 as 0.30000000000000004. Adding 0 turns -0.0 into 0.0.
        return round(self._field.value, _decimals(self._field.step) + 8) + 0

    def _put(self, encoded: object) -> None:
        """Move the slider. For a value between two of its steps, make the steps finer.

        Otherwise the browser would move the slider to the nearest step without saying so.
        """
        slider, number = self._field, cast(float, encoded)
        steps = (number - slider.min) / self._step
        is_on_a_step = abs(steps - round(steps)) < 1e-9
        shown = number if is_on_a_step or isinstance(number, int) else float(f"{number:.6g}")
        with slider.hold_sync():
            slider.value = shown
            self._exact = None if shown == number else number
            finer_step = 10 ** -max(_decimals(shown), _decimals(slider.min))
            self._use_step(self._step if is_on_a_step else finer_step)
            # The browser applies these in order, and it must know the step before the value.
            slider.send_state(["step", "readout_format", "value"])

    def _restore_step(self, change: Keywords) -> None:
        if not is_rounding_error(change):
            self._exact = None
            self._use_step(self._step)

    def _use_step(self, step: float) -> None:
        """Set the step, and show enough decimals for every value that the slider can take."""
        slider = self._field
        slider.step = step
        if isinstance(slider, widgets.FloatSlider):
            slider.readout_format = f".{max(_decimals(step), _decimals(slider.min))}f"

    def _encoded(self, value: object) -> object:
        slider = self._field
        read = _checks.integer if isinstance(slider, widgets.IntSlider) else _checks.real
        number = read(slider.description, value)
        # A slider would clamp it without a word.
        if not slider.min <= number <= slider.max:
            raise ValueError(
                f"{slider.description} must be from {slider.min:g} to {slider.max:g}, "
                f"got {_checks.shown(value)}"
            )
        return number


class Steps(Slider):
    """A slider from 0 to ``last`` that can play, with buttons that go back or on by one."""

    def __init__(self, label: str, last: int, value: int) -> None:
        super().__init__(label, 0, last, value, play=True)
        for text, change in [("Back", -1), ("Step", 1)]:
            button = widgets.Button(description=text, layout={"width": "70px"})
            button.on_click(partial(self._move, change))
            self.widget.children += (button,)

    def _move(self, change: int, _button: object) -> None:
        self._field.value += change  # the slider itself stops at its ends


class Choice(Control):
    """A drop-down list.

    Parameters
    ----------
    label : str
    options : sequence of str or of numbers
    value : one of the options

    Examples
    --------
    >>> Choice("generator", ["randu", "pcg64"], value="pcg64").value
    'pcg64'
    """

    _kind: type[Widget] = widgets.Dropdown

    def __init__(self, label: str, options: Sequence[object], value: object) -> None:
        self._options = tuple(options)
        named = [(f"{x:,}" if isinstance(x, int) else str(x), x) for x in self._options]
        super().__init__(self._kind(options=named, **_labelled(label)))
        self._field.value = self._encoded(value)

    def _encoded(self, value: object) -> object:
        _checks.one_of(self._field.description, value, self._options)
        return value


class Scale(Choice):
    """A slider over listed values, for a quantity that spans orders of magnitude.

    It takes the same arguments as `Choice`.

    Examples
    --------
    >>> Scale("darts", [10, 100, 1000], value=100).value
    100
    """

    _kind = widgets.SelectionSlider


class Integer(Control):
    """A box for a whole number of any size, typed as ``16807``, ``16,807`` or ``2**31 - 1``.

    Parameters
    ----------
    label : str
    value : int or str
    low, high : int, optional
        Anything typed outside these gets a message in place of a new picture.

    Examples
    --------
    >>> Integer("modulus m", "2**64 - 59").value
    18446744073709551557
    """

    def __init__(
        self, label: str, value: int | str, low: int | None = 0, high: int | None = None
    ) -> None:
        self._low, self._high = low, high
        box = widgets.Text(continuous_update=False, **_labelled(label, width="248px"))
        super().__init__(box, *self._buttons())
        box.value = self._encoded(value)

    def _buttons(self) -> list[Widget]:
        return []

    @property
    def value(self) -> int:
        """The number typed; a ValueError says what is wrong if there is none."""
        label = self._field.description
        return _checks.integer(label, read_integer(label, self._field.value), self._low, self._high)

    def _encoded(self, value: object) -> str:
        if isinstance(value, str):
            return value
        return write_integer(_checks.integer(self._field.description, value))


class Numbers(Control):
    """A box for a short list of numbers, typed as ``0.1 0.4 0.5``, ``1, 4, 5`` or ``1/3 2/3``.

    Between numbers that are set apart by spaces or semicolons, a comma may be a decimal point.
    If the text has a comma, the explorer's caption repeats the numbers that were read.

    Parameters
    ----------
    label : str
    value : sequence of float, or str
    most : int
        The longest list that is accepted.

    Examples
    --------
    >>> Numbers("weights", "1/4; 0,75").value
    (0.25, 0.75)
    """

    def __init__(self, label: str, value: Sequence[float] | str, most: int = 12) -> None:
        self._most = _checks.integer("most", most, low=1)
        super().__init__(widgets.Text(continuous_update=False, **_labelled(label)))
        self._field.value = self._encoded(value)

    @property
    def value(self) -> tuple[float, ...]:
        """The numbers typed; a ValueError says what is wrong if they are not numbers."""
        return read_numbers(self._field.description, self._field.value, self._most)

    def _reading(self) -> str:
        if "," not in self._field.value:
            return ""
        listed = "; ".join(f"{number:.10g}" for number in self.value)
        return f"The box “{self._field.description}” was read as: {listed}."

    def _encoded(self, value: object) -> str:
        if isinstance(value, str):
            return value
        numbers = _checks.finite_array(self._field.description, value)
        return " ".join(f"{number:.15g}" for number in numbers)


class Seed(Integer):
    """A box that shows the seed, and a button that moves on to another.

    Parameters
    ----------
    value : int

    Examples
    --------
    >>> Seed(1).value
    1
    """

    def __init__(self, value: int = 1) -> None:
        super().__init__("seed", value)
        self._field.layout.width = "144px"

    def _buttons(self) -> list[Widget]:
        button = widgets.Button(description="New seed", layout={"width": "100px"})
        button.on_click(self._resample)
        return [button]

    def _resample(self, _button: object) -> None:
        # The next odd number: an even seed shortens the period of a generator like RANDU.
        try:
            self._field.value = str((self.value + 1) | 1)
        except ValueError:
            self._field.value = "1"


def zoom_scale(value: int, decades: int) -> Scale:
    """Return a slider over 1, 2, 5, 10, 20, … up to ``10**decades``."""
    stops = [step * 10**power for power in range(decades) for step in (1, 2, 5)]
    return Scale("zoom", [*stops, 10**decades], value)
