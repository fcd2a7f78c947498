"""Recording what is inside a student's objects, so that changes made in place can be undone.

A function can reach a list through a global variable, a default argument, a closure or a class.
Putting the old contents back into that same list is right for all of these.
"""

from __future__ import annotations

import contextlib
import operator
from collections import deque
from collections.abc import Iterable, Iterator
from types import CellType, FunctionType, SimpleNamespace

import numpy as np

_LARGEST_ARRAY = 10**8  # bytes
_MOST_OBJECTS = 200_000
_SIMPLE = {int, float, str, bool, bytes, type(None), np.float64, np.int64}
# The attributes through which a partial, a cached function or a method reaches other objects.
_WRAPPED = ("func", "args", "keywords", "__wrapped__", "pyfunc", "__self__", "__func__")


def objects_within(roots: Iterable[object], module: object) -> Iterator[object]:
    """Yield these objects, and all that they contain. The insides of libraries are left alone.

    Parameters
    ----------
    module : str
        The ``__module__`` of the student's own functions and classes.
    """
    waiting, seen = list(roots), dict[int, object]()
    while waiting and len(seen) < _MOST_OBJECTS:
        thing = waiting.pop()
        if id(thing) not in seen:
            # Storing the object keeps it alive, so that no other object can get its id.
            seen[id(thing)] = thing
            yield thing
            # A Python class that a student has defined may raise any exception here.
            with contextlib.suppress(Exception):
                waiting += [part for part in _parts(thing, module) if type(part) not in _SIMPLE]


def _parts(thing: object, module: object) -> Iterable[object]:
    if isinstance(thing, dict):
        return thing.values()
    if isinstance(thing, list | tuple | deque):
        return thing
    if isinstance(thing, CellType):
        return [thing.cell_contents]
    if isinstance(thing, type):
        return [*vars(thing).values(), *thing.__bases__] if thing.__module__ == module else []
    if isinstance(thing, FunctionType) and thing.__module__ == module:
        return [thing.__defaults__, thing.__kwdefaults__, vars(thing), *(thing.__closure__ or ())]
    if isinstance(thing, SimpleNamespace) or type(thing).__module__ == module:
        return [getattr(thing, "__dict__", None), type(thing)]
    return [getattr(thing, name, None) for name in _WRAPPED] if callable(thing) else []


def contents_of(thing: object, module: object) -> object:
    """Return a shallow copy of an object's contents, or None if we cannot refill the object."""
    if isinstance(thing, np.ndarray):
        return thing.copy() if thing.flags.writeable and thing.nbytes <= _LARGEST_ARRAY else None
    if isinstance(thing, dict):
        return dict(thing)
    if isinstance(thing, list | set | deque):
        return list(thing)
    if isinstance(thing, CellType):  # a variable of a closure, which may have no value yet
        with contextlib.suppress(ValueError):
            return [thing.cell_contents]
    if isinstance(thing, type) and thing.__module__ == module:
        return {name: x for name, x in vars(thing).items() if not name.startswith("__")}
    return None


def are_same(first: object, second: object) -> bool:
    """Tell whether two results of `contents_of` have the very same entries."""
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return first.tobytes() == second.tobytes()
    if isinstance(first, dict) and isinstance(second, dict):
        first, second = [*first, *first.values()], [*second, *second.values()]
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(operator.is_, first, second))
    return True


def refill(thing: object, contents: object) -> None:
    """Give an object the contents that `contents_of` returned earlier."""
    with contextlib.suppress(Exception):  # for example, an array may have been resized
        match thing, contents:
            case np.ndarray() as array, _:
                array[...] = contents
            case (list() | deque()) as sequence, list(entries):
                sequence.clear()
                sequence.extend(entries)
            case set() as members, list(entries):
                members.clear()
                members.update(entries)
            case dict() as mapping, dict(items):
                mapping.clear()
                mapping.update(items)
            case CellType() as cell, [value]:
                cell.cell_contents = value
            case type(), dict(attributes):
                for name, value in attributes.items():
                    setattr(thing, name, value)
