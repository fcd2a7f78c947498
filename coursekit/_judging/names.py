"""Which names of libraries a student's function uses."""

from __future__ import annotations

import contextlib
import dis
import inspect
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType

_LIBRARIES = {*sys.stdlib_module_names, "coursekit", "numpy", "pandas", "scipy", "simpy", "sympy"}
_LIBRARIES.remove("builtins")  # where a class seems to live, if it was made outside any module


def library_names(function: object) -> set[str]:
    """Return the names by which the student's code, with its helpers, reaches into libraries."""
    return set(_library_names(function, set()))


def _library_names(thing: object, seen: set[int]) -> Iterator[str]:
    if id(thing) in seen:
        return
    seen.add(id(thing))
    home = thing.__name__ if inspect.ismodule(thing) else _home(thing)
    if home.split(".")[0] in _LIBRARIES:
        yield from home.split(".")
        yield str(getattr(thing, "__name__", type(thing).__name__))
    elif isinstance(thing, FunctionType):
        yield from _names_in(thing.__code__, thing.__globals__, seen)
    for part in _parts(thing, own=home.split(".")[0] not in _LIBRARIES):
        yield from _library_names(part, seen)


def _home(thing: object) -> str:
    if isinstance(thing, FunctionType):
        return str(thing.__globals__.get("__name__", "__main__"))
    return str(getattr(thing, "__module__", None) or type(thing).__module__)


def _parts(thing: object, own: bool) -> Iterator[object]:
    """Yield what a wrapper wraps, and what a function or class of the student's holds."""
    for name in ("func", "__func__", "__wrapped__", "pyfunc"):
        if callable(thing) and callable(wrapped := getattr(thing, name, None)):
            yield wrapped
    if own and isinstance(thing, FunctionType):
        yield from thing.__defaults__ or ()
        for cell in thing.__closure__ or ():
            with contextlib.suppress(ValueError):  # a variable that has no value yet
                yield cell.cell_contents
    elif own:
        yield from vars(thing if isinstance(thing, type) else type(thing)).values()


def _names_in(code: CodeType, scope: dict[str, object], seen: set[int]) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_NAME", "IMPORT_FROM"):
            yield from step.argval.split(".")
        elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in scope:
            yield from _library_names(scope[step.argval], seen)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant, scope, seen)
