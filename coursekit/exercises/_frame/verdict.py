"""What `check`, `hint` and `solution` show."""

from __future__ import annotations

import base64
import html
from dataclasses import dataclass

from coursekit._drawing.style import GREEN, GREY, RED

_COLOURS = {"passed": GREEN, "not yet right": RED, "not attempted": GREY}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of `check`. It is true if the answer passed.

    Attributes
    ----------
    exercise : str
        Its id, such as "02.1".
    status : {"passed", "not yet right", "not attempted"}
    message : str
        A remark, or advice.
    picture : bytes or None
        A PNG file that shows what is wrong.
    """

    exercise: str
    status: str
    message: str
    picture: bytes | None = None

    @property
    def passed(self) -> bool:
        """Whether the answer is right."""
        return self.status == "passed"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"Exercise {self.exercise}: {self.status}. {self.message}"

    def _repr_html_(self) -> str:
        image = ""
        if self.picture:
            data = base64.b64encode(self.picture).decode()
            image = f'<br><img alt="What the check saw" src="data:image/png;base64,{data}">'
        return (
            '<div class="tex2jax_ignore mathjax_ignore" '
            f'style="border-left: 4px solid {_COLOURS[self.status]}; padding: 4px 10px">'
            f"<b>Exercise {self.exercise}: {self.status}.</b> "
            f"{html.escape(self.message)}{image}</div>"
        )


@dataclass(frozen=True, repr=False)
class Note:
    """A hint or a solution.

    Attributes
    ----------
    text : str
        Markdown, which Jupyter renders.
    """

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return self.text
