"""The frame that makes every explorer: controls, a draw function, a picture."""

from __future__ import annotations

import base64
import html
import importlib.metadata
import sys
from collections.abc import Callable, Mapping
from typing import Any, Self

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from IPython.display import display
from ipywidgets import Widget

from coursekit import _checks, _saved_explorers
from coursekit._drawing import projector
from coursekit._types import Keywords
from coursekit.explore._frame import progress, standalone
from coursekit.explore._frame.canvas import Canvas
from coursekit.explore._frame.companion import Companion
from coursekit.explore._frame.controls import Control, is_rounding_error
from coursekit.explore._frame.screen import FigureScreen, Screen

_WRAP = {"flex_flow": "row wrap", "align_items": "center"}
_NO_CONTROLS = (
    "<p><i>This JupyterLab cannot show the controls of ipywidgets 7. Give other arguments in the "
    "cell, or run <code>%pip install -U ipywidgets</code> and restart the kernel.</i></p>"
)


class Explorer:
    """A figure that is redrawn whenever one of its controls moves.

    The picture is redrawn before the kernel takes its next message. Meanwhile the browser keeps
    only the newest position of a slider, so dragging leaves no backlog of stale pictures.
    A notebook that is saved keeps the last picture and its caption.

    Parameters
    ----------
    draw : callable
        Called as ``draw(*axes, **settings)`` with blank axes. It may return a caption, in plain
        text. To refuse a setting it raises a ValueError, whose message is shown in place.
    controls : dict
        From the name of each keyword of ``draw`` to its `Control`.
    panels : int
        The number of axes, side by side; at most 4.
    height : float
        Of the figure, in inches.
    presets : dict, optional
        From the label of a button to the settings that it applies.

    Attributes
    ----------
    widget : ipywidgets.Widget
        The whole explorer, to place inside other widgets.
    message : str
        The caption and any warnings, or the reason why there is no new picture.
    error : Exception or None
        What the last redraw raised.

    Examples
    --------
    >>> import numpy as np
    >>> from coursekit import plots
    >>> from coursekit.explore import Seed, Slider
    >>> def draw(ax, power, seed):
    ...     u = np.random.default_rng(seed).random(10_000) ** power
    ...     plots.histogram(u, ax=ax)
    ...     return f"mean {u.mean():.1f}"
    >>> explorer = Explorer(draw, {"power": Slider("power", 1, 9, value=1), "seed": Seed(1)})
    >>> explorer.set(power=4)
    >>> explorer.message
    'mean 0.2'
    """

    _is_stored_whole = False  # If this is True, the notebook also stores the result of to_html.

    def __init__(
        self,
        draw: Callable[..., str | None],
        controls: Mapping[str, Control],
        *,
        panels: int = 1,
        height: float = 3.3,
        presets: Mapping[str, Keywords] | None = None,
    ) -> None:
        for name, control in controls.items():
            if not isinstance(control, Control):
                raise TypeError(
                    f"controls[{name!r}] must be a control such as explore.Slider, "
                    f"got {_checks.shown(control)}"
                )
        self._draw, self._controls, self._paused = draw, dict(controls), False
        self._screen = self._make_screen(panels, height)
        self._caption = widgets.HTML(layout={"min_height": "44px", "max_width": "900px"})
        self.message: str = ""
        self.error: Exception | None = None

        self._buttons = widgets.Box(layout=_WRAP)
        self._presets: dict[str, Keywords] = {}
        self.add_presets(presets or {})
        self.widget = widgets.VBox()
        self._companion = Companion(self.widget, [control._field for control in controls.values()])
        self._arrange()
        for control in controls.values():
            control._field.observe(self._follow, "value")
        projector.listeners.add(self)
        self._resize()

    def _arrange(self) -> None:
        """Stack the parts, and give them the class names that the browser's files look for."""
        row = widgets.Box([control.widget for control in self._controls.values()], layout=_WRAP)
        self.widget.children = [
            row.add_class("coursekit-controls"),
            self._buttons.add_class("coursekit-presets"),
            self._companion,
            self._screen.widget.add_class("coursekit-screen"),
            self._caption.add_class("coursekit-caption"),
        ]
        self.widget.add_class("coursekit-explorer")

    def _resize(self) -> None:
        _switch_class(self.widget, "coursekit-projector", projector.is_on())
        self._redraw()

    def _make_screen(self, panels: int, height: float) -> Screen:
        return FigureScreen(panels, height)

    def add_presets(self, presets: Mapping[str, Keywords]) -> Self:
        """Add a button for each label, which applies its settings. Return the explorer."""
        buttons = [self._preset(label, values) for label, values in presets.items()]
        self._presets.update(presets)
        if buttons:
            self._buttons.children = (
                *(self._buttons.children or [widgets.Label("Try:")]),
                *buttons,
            )
        return self

    def _preset(self, label: str, values: Keywords) -> Widget:
        self._encoded(values)  # an error inside a click would never reach the page
        button = widgets.Button(description=label, layout={"width": "auto"})
        button.on_click(lambda _button: self.set(**values))
        return button

    @property
    def settings(self) -> dict[str, Any]:
        """The current value of each control."""
        return {name: control.value for name, control in self._controls.items()}

    def set(self, **settings: object) -> None:
        """Move several controls, and redraw once."""
        encoded = self._encoded(settings)
        self._paused = True
        try:
            for name, value in encoded.items():
                self._controls[name]._put(value)
        finally:
            self._paused = False
        self._redraw()

    def _encoded(self, settings: Keywords) -> dict[str, object]:
        for name in settings:
            _checks.one_of("each setting", name, self._controls)
        return {name: self._controls[name]._encoded(value) for name, value in settings.items()}

    def png(self) -> bytes:
        """Return the current picture as the bytes of a PNG file."""
        return self._screen.png()

    def to_html(self, description: str = "An explorer", *, state: str | None = None) -> str:
        """Return a figure for a web page, which needs no kernel and no other file.

        It has a button for each preset. A cube can still be turned, and a film played.

        Parameters
        ----------
        description : str
            What the picture shows, for a reader who cannot see it.
        state : str, optional
            The label of the preset that the figure shows first, and that it shows on paper. A
            cube also accepts "Edge-on". By default, the figure shows the present settings.

        Examples
        --------
        >>> from coursekit import explore
        >>> explore.darts().add_presets({"few": {"darts": 10}}).to_html().count("</button>")
        2
        """
        script = getattr(self._screen.widget, "file", None)
        return standalone.figure(*self._views(state), description, script)

    def _views(self, state: str | None) -> tuple[list[standalone.View], int, bytes]:
        """Return a view for each preset, the index of the view for ``state``, and its picture."""
        if state is not None:
            _checks.one_of("state", state, [standalone.START, *self._presets])
        now = {name: self._controls[name].value for x in self._presets.values() for name in x}
        png, views, first = self.png(), [self._view(standalone.START)], 0
        for label, values in self._presets.items():
            if (settings := now | dict(values)) == now:
                views[0]["label"] = label
                continue
            self.set(**settings)
            views.append(self._view(label))
            if label == state:
                png, first = self.png(), len(views) - 1
        if len(views) > 1:
            self.set(**now)
        return views, first, png

    def _view(self, label: str) -> standalone.View:
        screen, view = self._screen.widget, {"label": label, "caption": self.message}
        if isinstance(screen, Canvas):
            return view | screen.view()
        return view | {"picture": "" if self.error else standalone.picture_address(self.png())}

    def _follow(self, change: Keywords) -> None:
        if not is_rounding_error(change):
            self._redraw()

    def _redraw(self) -> None:
        if self._paused:
            return
        listening = progress.listener.set(self._write)
        self.widget.add_class("coursekit-busy")
        try:
            with _checks.collected_warnings() as caught:
                caption = self._screen.show(self._draw, self.settings)
        except KeyboardInterrupt:  # the Stop button
            stopped = ValueError("the drawing was interrupted. Move a control to draw it again")
            self._say(f"No picture: {stopped}", stopped)
            raise
        except Exception as error:  # Jupyter would hide it in its log, so show it here
            kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
            self._say(f"No picture: {kind}{error}", error)
        else:
            readings = [control._reading() for control in self._controls.values()]
            notes = dict.fromkeys(f"Warning: {warning}." for warning in caught)
            self._say(" ".join(filter(None, [str(caption or "").strip(), *readings, *notes])), None)
        finally:
            self._companion.report_drawn(None if self.error else self.message)
            self.widget.remove_class("coursekit-busy")
            progress.listener.reset(listening)

    def _write(self, text: str) -> None:
        self._caption.value = f'<div style="line-height: 1.4">{html.escape(text)}</div>'

    def _say(self, message: str, error: Exception | None) -> None:
        self.message, self.error = message, error
        self._write(message)
        # A picture of the previous settings would mislead. Hiding it keeps its place on the page.
        self._screen.widget.layout.visibility = "hidden" if error else "visible"
        _switch_class(self.widget, "coursekit-refused", error is not None)
        for control in self._controls.values():
            at_fault = error is not None and not control._is_readable()
            _switch_class(control.widget, "coursekit-at-fault", at_fault)

    def __repr__(self) -> str:
        return _saved_explorers.DESCRIPTION

    def _repr_mimebundle_(self, **_options: object) -> dict[str, object]:
        picture = base64.b64encode(self.png()).decode()  # shown where there is no kernel
        still = {"image/png": picture, "text/plain": repr(self)}
        if not _front_end_shows_widgets():
            image = f'<img alt="The explorer" src="data:image/png;base64,{picture}">'
            return still | {"text/html": f"{image}<p>{html.escape(self.message)}</p>{_NO_CONTROLS}"}
        # Written out, because a widget of ipywidgets 7, which Colab has, cannot be asked for it.
        view = {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}
        return still | {_saved_explorers.WIDGET: view}

    def _ipython_display_(self) -> None:
        forms = self._repr_mimebundle_()
        outputs: list[Keywords] = [forms]
        if _saved_explorers.WIDGET in forms and _front_end_is_jupyter():
            outputs = _saved_explorers.three_outputs(forms, self.message)
        for output in outputs:
            options: dict[str, object] = {"raw": True}
            if self._is_stored_whole and "image/png" in output and not self.error:
                page = self.to_html(_saved_explorers.UNDESCRIBED)
                options["metadata"] = _saved_explorers.page_metadata(page)
            display(output, **options)  # type: ignore[no-untyped-call]


def _switch_class(widget: Widget, name: str, on: bool) -> None:
    if on:
        widget.add_class(name)
    else:
        widget.remove_class(name)


def _front_end_is_jupyter() -> bool:
    """Colab and VS Code have pages of their own, on which a live explorer could not hide a note."""
    variables = getattr(get_ipython(), "user_ns", {})
    return "google.colab" not in sys.modules and "__vsc_ipynb_file__" not in variables


def _front_end_shows_widgets() -> bool:
    """JupyterLab's extension 3 shows an error box for each widget of ipywidgets 7."""
    if not widgets.__version__.startswith("7.") or "google.colab" in sys.modules:
        return True
    extensions = importlib.metadata.distributions(name="jupyterlab_widgets")
    return all(extension.version.startswith("1.") for extension in extensions)
