"""Remembering the global variables that a function had at its own cell.

A student may set ``a`` and ``c`` for one question's function, and give the same names other values
for a later question. The function is checked with the values that it had first.
"""

from __future__ import annotations

import builtins
import contextlib
import functools
import pickle
from collections.abc import Callable, Iterator, Sequence

from coursekit.marking._sandbox.contents import are_same, contents_of, objects_within, refill
from coursekit.marking._sandbox.statements import Statement

_LARGEST_COPY = 10**8  # bytes
_CACHED = type(functools.cache(abs))


class Snapshot:
    """The variables that one function uses, each with the first value that the function saw.

    Parameters
    ----------
    name : str
        The function's name.
    namespace : dict
        The notebook's global variables.
    statements : sequence of Statement
        All the notebook's statements.
    """

    def __init__(
        self, name: str, namespace: dict[str, object], statements: Sequence[Statement]
    ) -> None:
        self._namespace = namespace
        self._watched = {name}.union(*(each.names_in_functions() for each in statements))
        self._used = self._watched & _reachable(name, statements)
        self._module = namespace.get("__name__")
        self._values: dict[str, object] = {}
        self._contents: dict[int, tuple[object, object]] = {}  # objects and their contents, by id
        self._pickles: dict[str, bytes] = {}  # for a library's objects, such as a DataFrame
        self._caches: list[Callable[[], object]] = []  # each of these empties a functools.cache
        self._is_changed = False
        self._take(self._watched)

    def extend(self) -> None:
        """Add the variables that have appeared since, such as a helper that is defined later."""
        # But a later `sum = 0` must not hide the built-in function that was used until then.
        self._take(self._watched - set(self._values) - set(vars(builtins)))

    def _take(self, names: set[str]) -> None:
        new = {name: self._namespace[name] for name in names & set(self._namespace)}
        self._values |= new
        used = {name: value for name, value in new.items() if name in self._used}
        for thing in objects_within(used.values(), self._module):
            contents = None if thing is self._namespace else contents_of(thing, self._module)
            if contents is not None:
                self._contents.setdefault(id(thing), (thing, contents))
            elif isinstance(thing, _CACHED):
                self._caches.append(thing.cache_clear)
        for name, value in used.items():
            is_from_library = type(value).__module__ not in ("builtins", self._module)
            if is_from_library and id(value) not in self._contents and (copy := _pickled(value)):
                self._pickles[name] = copy

    def finish(self) -> bool:
        """Find the variables that later cells have changed, and return whether there are any."""
        self._contents = {
            key: (thing, contents)
            for key, (thing, contents) in self._contents.items()
            if not are_same(contents, contents_of(thing, self._module))
        }
        for name, copy in self._pickles.items():
            if _pickled(self._values[name]) not in (copy, b""):
                with contextlib.suppress(Exception):
                    self._values[name] = pickle.loads(copy)
        is_rebound = (self._namespace.get(x) is not self._values.get(x) for x in self._used)
        self._is_changed = bool(self._contents) or any(is_rebound)
        return self._is_changed

    @contextlib.contextmanager
    def restored(self) -> Iterator[None]:
        """Put the remembered variables and contents into the notebook for a while."""
        latest = self._exchange(self._values)
        try:
            yield
        finally:
            self._values = self._exchange(latest)

    def _exchange(self, values: dict[str, object]) -> dict[str, object]:
        """Swap the notebook's state with the remembered one. Return the notebook's variables."""
        if self._is_changed:
            for key, (thing, contents) in self._contents.items():
                self._contents[key] = thing, contents_of(thing, self._module)
                refill(thing, contents)
            # The caches hold results that were computed with other values of the variables.
            for clear in self._caches:
                clear()
        present = self._watched & set(self._namespace)
        removed = {name: self._namespace.pop(name) for name in present}
        self._namespace.update(values)
        return removed


def _reachable(name: str, statements: Sequence[Statement]) -> set[str]:
    """Return the names that this name's definition uses, directly or through other names."""
    links = [(each.assigned(), each.names()) for each in statements]
    found, count = {name}, 0
    while len(found) > count:
        count = len(found)
        found = found.union(*(names for assigned, names in links if assigned & found))
    return found


def _pickled(value: object) -> bytes:
    """Return a copy of a value as bytes, or no bytes if it cannot be copied."""
    with contextlib.suppress(Exception):
        if getattr(value, "nbytes", 0) <= _LARGEST_COPY:
            return pickle.dumps(value)
    return b""
