"""Remembering the global variables that a function had at its own cell.

A student may set ``a`` and ``c`` for one question's function, and give the same names other values
for a later question. The function is checked with the values that it had first.
"""

from __future__ import annotations

import builtins
import contextlib
import pickle
from collections.abc import Iterator, Sequence

from coursekit.marking._sandbox.statements import Statement

_LARGEST_COPY = 10**8  # bytes, of an array


class Snapshot:
    """The variables of one function, each as it was when it first had a value.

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
        self._values: dict[str, object] = {}
        self._copies: dict[str, bytes] = {}  # to undo a change such as table.append(x)
        self._was_changed = False
        self._take(self._watched)

    def extend(self) -> None:
        """Add the variables that have appeared since, such as a helper that is defined later."""
        # But a later `sum = 0` must not hide the built-in function that was used until then.
        self._take(self._watched - set(self._values) - set(vars(builtins)))

    def _take(self, names: set[str]) -> None:
        for name in names & set(self._namespace):
            self._values[name] = value = self._namespace[name]
            if name in self._used and (copy := _pickled(value)):
                self._copies[name] = copy

    def finish(self) -> bool:
        """Undo the changes that later cells made in place. Tell whether anything had changed."""
        for name in self._used:
            self._was_changed |= self._namespace.get(name) is not self._values.get(name)
        for name, copy in self._copies.items():
            if _pickled(self._values[name]) not in (copy, b""):
                with contextlib.suppress(Exception):  # the student's class may refuse
                    self._values[name] = pickle.loads(copy)
                self._was_changed = True
        self._copies = {}
        return self._was_changed

    @contextlib.contextmanager
    def restored(self) -> Iterator[None]:
        """Put the remembered variables into the notebook for a while."""
        latest = self._exchange(self._values)
        try:
            yield
        finally:
            self._values = self._exchange(latest)

    def _exchange(self, values: dict[str, object]) -> dict[str, object]:
        present = self._watched & set(self._namespace)
        removed = {name: self._namespace.pop(name) for name in present}
        self._namespace.update(values)
        return removed


def _reachable(name: str, statements: Sequence[Statement]) -> set[str]:
    """Return the names in the statements that define this name, and in theirs, and so on."""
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
