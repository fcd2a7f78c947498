"""The questions that a file can raise, and how to put them to someone who has only controls.

The readers in `coursekit.data` ask for an argument, as in "Say missing='drop'". Here each such
argument has a control, and the messages are rewritten to name that control.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from coursekit import data


class Answer(NamedTuple):
    """One option of a list: its label, its name for `Explorer.set`, and the reader's argument."""

    label: str
    setting: str
    argument: object


class Question(NamedTuple):
    """A control for one argument of `data.read_column`.

    The control is a list of its ``answers``. If ``answers`` is empty, the control is a text box.
    """

    label: str
    answers: tuple[Answer, ...] = ()


UNANSWERED = "?"
QUESTIONS = {
    "decimal": Question(
        "decimal mark",
        (Answer("comma", "',' (a comma)", ","), Answer("point", "'.' (a point)", ".")),
    ),
    "dayfirst": Question(
        "date order", (Answer("day first", "True", True), Answer("month first", "False", False))
    ),
    "durations": Question(
        "3:45 means",
        (
            Answer("a time of day", "False", False),
            Answer("minutes:seconds", "'m:s'", "m:s"),
            Answer("hours:minutes", "'h:m'", "h:m"),
        ),
    ),
    "times": Question("time format", tuple(Answer(x, repr(x), x) for x in data.TIME_FORMATS)),
    "missing": Question("missing values", (Answer("leave out", "'drop'", "drop"),)),
    "placeholder": Question("placeholder"),
    "session": Question(
        "sessions",
        (Answer("one each day", "'day'", "day"), Answer("split at pauses", "'pause'", "pause")),
    ),
}

# Advice that is not about one argument: a pattern, and the words that replace it.
_ADVICE = {
    r" to leave them out, or missing='nan'": "",
    r", to tell what 3:45 would mean": "",
    r"fit their differences, np\.diff\(x\)": "set “use” to “their gaps”",
    r"; for interarrival times, sort the arrivals before taking np\.diff": "",
    r"\bx\[\d+\] is": "one of them is",
    r"\bx (must|needs)\b": r"the values \1",
    r"\bx (has|contains)\b": "the column has",
    r"\bx is always (\S+): model it by variates\.Constant": r"every value is \1",
    r"\bof x\b": "of the values",
    r"another rng": "a repeat of the tests",
    r"You gave a pair .*?\(date, time\)": "Set “date” to a column of dates, or to “none”",
    r", or give session= the name of a column that labels the sessions": "",
    r"Give session= the name of a column that labels the sessions": "Choose a column in “date”",
    r"Give the name of a column that labels the sessions, or say": "Say",
    r"\. If the column has lengths of time, give it as wait= or service=": "",
    r"\. If this column names the days of a queue's log, .*? session=(\d+|(['\"]).*?\2)": "",
    r"([Ss])ay how it is written, with times=": r"\1et times=",
}
_JOINING_DATES = r"(, as in|:) read_columns\(file, \[\(.*?\)\]\)"
_SESSIONS = r"\. For a queue's log, you can say session=('[^']*'|\d+)"
_ARGUMENT = re.compile(rf"\b({'|'.join(QUESTIONS)})=(?!\{{)('[^']*'|True|False)?")
_CODE = re.compile(r"\b(read_columns|sheet=|separator=|encoding=|durations=|unit=)")


def asked_in(message: str) -> set[str]:
    """Return the names of the questions that a rewritten message puts."""
    return {name for name, question in QUESTIONS.items() if f"“{question.label}”" in message}


def for_controls(message: str, *, is_log: bool) -> str:
    """Rewrite a message from `coursekit.data`, so that it names controls and not arguments.

    Examples
    --------
    >>> for_controls("it is ambiguous. Say dayfirst=True or dayfirst=False", is_log=False)
    'it is ambiguous. Set “date order” to “day first” or “month first”'
    """
    for pattern, words in _ADVICE.items():
        message = re.sub(pattern, words, message)
    message = re.sub(_SESSIONS, ". Or say session='day'" if is_log else "", message)
    if is_log:  # only a log has this control
        message = re.sub(_JOINING_DATES, ", by choosing its column in “date”", message)
    message = _ARGUMENT.sub(_as_control, message)
    message = re.sub(r"(“[^”]+” to )(“[^”]+” or )\1", r"\1\2", message)  # name a control once
    message = re.sub(r"\b([Ss])ay “", r"\1et “", message)
    if _CODE.search(message):
        message += ". That needs a cell of your own, which calls data.read_columns"
    return message


def _as_control(argument: re.Match[str]) -> str:
    question, value = QUESTIONS[argument[1]], argument[2]
    if value is None:
        return f"“{question.label}”"
    if not question.answers:
        return f"“{question.label}” to “{value[1:-1]}”"
    labels = [answer.label for answer in question.answers if repr(answer.argument) == value]
    return f"“{question.label}” to “{labels[0]}”" if labels else argument[0]
