"""Whatever could be written against the last release, in interface.txt, can still be written."""

import ast
from pathlib import Path

import pytest

from tests.support.interface import interface

LINES = Path(__file__).with_name("interface.txt").read_text(encoding="utf-8").splitlines()
RELEASED = {name: bracket + rest for name, bracket, rest in (x.partition("(") for x in LINES)}


def parsed(text):
    """Return the names that can be given by position, the default of each name, and the stars."""
    found = ast.parse(f"def f{text}: ...").body[0].args
    positional = [argument.arg for argument in [*found.posonlyargs, *found.args]]
    names = positional + [argument.arg for argument in found.kwonlyargs]
    values = [None] * (len(positional) - len(found.defaults)) + found.defaults + found.kw_defaults
    defaults = {name: x and ast.unparse(x) for name, x in zip(names, values, strict=True)}
    return positional, defaults, {star for star in ("vararg", "kwarg") if getattr(found, star)}


def accepts_every_call(old, new):
    if not (old and new):
        return not old
    (old_order, old_defaults, old_stars), (order, defaults, stars) = parsed(old), parsed(new)
    return (
        order[: len(old_order)] == old_order
        and old_stars <= stars
        and all(
            name in defaults and x in (None, defaults[name]) for name, x in old_defaults.items()
        )
        and all(x is not None for name, x in defaults.items() if name not in old_defaults)
    )


def test_every_released_name_argument_flag_and_exercise_is_kept():
    today = interface()
    assert not RELEASED.keys() - today.keys()
    changed = {name for name, old in RELEASED.items() if not accepts_every_call(old, today[name])}
    assert not {name: (RELEASED[name], today[name]) for name in changed}


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        ("(a, b=1, *, c=2, d=3)", True),
        ("(a=0, b=1, c=2)", True),
        ("(x, b=1, *, c=2)", False),
        ("(a, b=2, *, c=2)", False),
        ("(a, b, *, c=2)", False),
        ("(a, *, b=1, c=2)", False),
        ("(a, d=3, b=1, *, c=2)", False),
        ("(a, b=1, *, c=2, d)", False),
        ("(a, b=1)", False),
        ("", False),
    ],
)
def test_the_comparison_sees_each_kind_of_break(new, kept):
    assert accepts_every_call("(a, b=1, *, c=2)", new) == kept
