"""The program that runs a student's code in the sandbox. It knows none of the right answers."""

from __future__ import annotations

import contextlib
import json
import os
import pickle
import shutil
import sys
import warnings
from collections.abc import Sequence

from coursekit._judging.names import library_names
from coursekit.marking._authoring.forms import plain
from coursekit.marking._sandbox import imitation, limits, repeatable
from coursekit.marking._sandbox.causes import outside_cause
from coursekit.marking._sandbox.snapshot import Snapshot
from coursekit.marking._sandbox.statements import Statement, statements_of

_IDLE_MAGICS = ("matplotlib", "timeit", "pip", "conda", "load_ext", "autoreload")


class Notebook:
    """A student's code. Each public method is a request that the marker can make."""

    def __init__(self, namespace: dict[str, object]) -> None:
        self._namespace = namespace
        self._statements: list[Statement] = []
        self._snapshots: dict[str, Snapshot] = {}
        self._calls = 0

    def ready(self) -> None:
        """Do nothing. The reply shows that Python has started."""

    def load(self, cells: Sequence[str]) -> None:
        """Cut the cells into statements."""
        for number, source in enumerate(cells):
            self._statements += statements_of(number, source)

    def imitate_marker(self) -> None:
        """For a rehearsal, hide the packages and files that the marker does not have."""
        imitation.hide_other_packages(self._namespace)
        imitation.hide_files_and_network("\n".join(each.text for each in self._statements))

    def statements(self) -> list[dict[str, object]]:
        """Describe each statement, by the fields of `session.Step`."""
        return [
            {
                "cell": each.cell,
                "line": each.text.partition("\n")[0][:70],
                "assigned": sorted(each.assigned()),
                "checks": each.checks,
                "blank_of": each.blank_of,
            }
            for each in self._statements
        ]

    def is_needless_import(self, index: int) -> bool:
        """Tell whether a statement only imports names that the notebook never uses."""
        statement, starts = self._statements[index], ("import ", "from ")
        # This set is empty for `from x import *`.
        imported = statement.assigned()
        others = (each for each in self._statements if not each.text.startswith(starts))
        is_used = any(imported & each.names() for each in others)
        return statement.text.startswith(starts) and bool(imported) and not is_used

    def run(self, index: int) -> None:
        """Run one statement."""
        statement = self._statements[index]
        if isinstance(statement.code, Exception):
            raise statement.code
        if statement.blank_of not in self._namespace:  # a blank must not replace an answer
            repeatable.reseed(statement.text)
            exec(statement.code, self._namespace)

    def keep(self, names: Sequence[str]) -> None:
        """Take a snapshot of each of these functions that exists, and of the variables it uses."""
        for name in names:
            if name in self._snapshots:
                self._snapshots[name].extend()
            elif callable(self._namespace.get(name)):
                self._snapshots[name] = Snapshot(name, self._namespace, self._statements)

    def finish(self) -> list[str]:
        """After the last cell, return the functions that have changed since they were kept."""
        return [name for name, snapshot in self._snapshots.items() if snapshot.finish()]

    def forget(self, name: str) -> None:
        """Drop a function's snapshot, so that later calls use the notebook's present variables."""
        self._snapshots.pop(name, None)

    def has(self, name: str) -> bool:
        """Tell whether a name has a value."""
        return name in self._snapshots or self._namespace.get(name, ...) is not ...

    def value(self, name: str) -> object:
        """Return a variable."""
        return self._namespace[name]

    def uses(self, name: str) -> list[str] | None:
        """Return the names that a function takes from libraries, or None if it is no function."""
        with self._as_kept(name):
            function = self._namespace[name]
            return sorted(library_names(function)) if callable(function) else None

    def call(self, name: str, cases: Sequence[Sequence[object]]) -> list[object]:
        """Return a function's result for each tuple of arguments."""
        self._calls += 1
        repeatable.reseed(f"call {self._calls}")
        with self._as_kept(name):
            function = self._namespace[name]
            return [plain(function(*arguments)) for arguments in cases]  # type: ignore[operator]

    def try_example(self, name: str, arguments: str) -> object:
        """Return a function's result for the arguments that the handout gives, as Python text."""
        return self.call(name, [eval(f"[{arguments}]", self._namespace)])[0]

    def _as_kept(self, name: str) -> contextlib.AbstractContextManager[None]:
        snapshot = self._snapshots.get(name)
        return snapshot.restored() if snapshot else contextlib.nullcontext()

    def reply(self, method: str, *arguments: object) -> str:
        """Carry out a request, and return its reply as a line of JSON."""
        try:
            result = getattr(self, method)(*arguments)
            return json.dumps({"value": result if method == "call" else plain(result)})
        except MemoryError:
            return '{"memory": true}'  # the memory may still be in use, so the process must end
        except BaseException as error:  # even SystemExit
            return json.dumps(_error_reply(error))


def _error_reply(error: BaseException) -> dict[str, object]:
    reply: dict[str, object] = {"error": f"raised {type(error).__name__}"}
    with contextlib.suppress(Exception):  # the student's own exception class may be broken
        reply["error"] = f"raised {type(error).__name__}: {error}".removesuffix(": ")[:200]
        reply["missing"] = error.name if isinstance(error, NameError) else None
        reply["cause"] = outside_cause(error)[:200]
    return reply


def _shell_namespace() -> dict[str, object]:
    """Return the namespace of an IPython shell, so that magics work as they do in Jupyter."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    os.environ["IPYTHONDIR"] = os.getcwd()
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    for name in _IDLE_MAGICS:
        shell.register_magic_function(lambda *_: None, "line_cell", name)
    sys.path.append(os.getcwd())  # a notebook may import a module that it has just written
    return shell.user_ns


def _confine() -> None:
    """Set the limits that the system can enforce by itself. The watcher outside checks them too."""
    if sys.platform == "linux":
        import resource

        wanted = {
            resource.RLIMIT_DATA: limits.MEMORY,
            resource.RLIMIT_FSIZE: limits.FILES,
            resource.RLIMIT_CPU: 3600,  # in case the watcher itself is killed
            resource.RLIMIT_CORE: 0,
        }
        # Outside a sandbox, this limit would count the threads of all the lecturer's programs.
        if os.environ[limits.RUNNING] == "sandbox":
            wanted[resource.RLIMIT_NPROC] = limits.THREADS
        for kind, most in wanted.items():
            with contextlib.suppress(ValueError):  # there is a lower limit already
                resource.setrlimit(kind, (most, most))


def serve() -> None:
    """Answer requests until there are no more."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for path in filter(None, os.environ["COURSEKIT_FONTS"].split(os.pathsep)):
        shutil.copy(path, os.environ["MPLCONFIGDIR"])
    notebook = Notebook(_shell_namespace())
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    warnings.simplefilter("ignore")
    repeatable.install()
    _confine()
    with contextlib.suppress(EOFError):
        while True:
            replies.write(notebook.reply(*pickle.load(requests)).encode() + b"\n")
            replies.flush()
