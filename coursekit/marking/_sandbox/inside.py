"""What runs in the sandbox: the student's code, and nothing that knows a right answer."""

from __future__ import annotations

import ast
import contextlib
import json
import os
import pickle
import re
import shutil
import sys
import warnings
from collections.abc import Iterator, Sequence
from types import CodeType

from coursekit._judging.names import library_names
from coursekit.marking._authoring.forms import plain
from coursekit.marking._sandbox import limits, repeatable

_BEGINS = re.compile(r"(?!(else|elif|except|finally)\b)[\w@]")  # a line that begins a statement
_MOST_SLIPS = 20  # of syntax, in one cell
_IDLE_MAGICS = ("matplotlib", "timeit", "pip", "conda", "load_ext", "autoreload")


class Notebook:
    """A student's code. Each public method is a request that the marking can make."""

    def __init__(self, namespace: dict[str, object]) -> None:
        self._namespace = namespace
        self._statements: list[tuple[int, str, CodeType | Exception]] = []
        self._calls = 0

    def ready(self) -> None:
        """Do nothing, and so show that Python has started."""

    def load(self, cells: Sequence[str]) -> None:
        """Cut the cells into statements."""
        for number, source in enumerate(cells):
            self._statements += [(number, *statement) for statement in _statements(source)]

    def statements(self) -> list[tuple[int, str]]:
        """Return the cell and the first line of each."""
        return [(cell, text.partition("\n")[0][:70]) for cell, text, _ in self._statements]

    def run(self, index: int) -> None:
        """Run one statement."""
        _, text, code = self._statements[index]
        if isinstance(code, Exception):
            raise code
        repeatable.reseed(text)
        exec(code, self._namespace)

    def has(self, name: str) -> bool:
        """Tell whether a name has a value."""
        return self._namespace.get(name, ...) is not ...

    def value(self, name: str) -> object:
        """Return a variable."""
        return self._namespace[name]

    def uses(self, name: str) -> list[str] | None:
        """Return the names that a function takes from libraries, or None if it is no function."""
        function = self._namespace[name]
        return sorted(library_names(function)) if callable(function) else None

    def call(self, name: str, cases: Sequence[Sequence[object]]) -> list[object]:
        """Return a function's result for each tuple of arguments."""
        function, self._calls = self._namespace[name], self._calls + 1
        repeatable.reseed(f"call {self._calls}")
        return [plain(function(*arguments)) for arguments in cases]  # type: ignore[operator]

    def reply(self, method: str, *arguments: object) -> str:
        """Carry out a request, and return its reply as a line of JSON."""
        try:
            result = getattr(self, method)(*arguments)
            return json.dumps({"value": result if method == "call" else plain(result)})
        except MemoryError:
            return '{"memory": true}'  # what it has taken may still be held, so start afresh
        except BaseException as error:  # even SystemExit
            missing = error.name if isinstance(error, NameError) else None
            return json.dumps({"error": f"raised {_described(error)}", "missing": missing})


def _described(error: BaseException) -> str:
    with contextlib.suppress(Exception):
        return f"{type(error).__name__}: {error}".removesuffix(": ")[:200]
    return type(error).__name__


def _statements(source: str) -> Iterator[tuple[str, CodeType | Exception]]:
    """Yield the text and the code of each statement, or else its error of syntax."""
    from IPython.core.inputtransformer2 import TransformerManager

    lines = TransformerManager().transform_cell(source).split("\n")  # type: ignore[no-untyped-call]
    for _ in range(_MOST_SLIPS):
        try:
            nodes = ast.parse("\n".join(lines), "cell").body
            yield from [
                (
                    ast.unparse(node),
                    compile(ast.Module([node], []), "cell", "exec", dont_inherit=True),
                )
                for node in nodes
                if not (_is_blank(node) or _is_check(node))
            ]
            return
        except (SyntaxError, ValueError, RecursionError) as error:
            starts = [i for i, line in enumerate(lines) if _BEGINS.match(line)]
            place = getattr(error, "lineno", None) or 1
            first = max((i for i in starts if i < place), default=0)
            end = min((i for i in starts if i > first), default=len(lines))
            yield "\n".join(lines[first:end]).strip(), error
            del lines[first:end]


def _is_blank(node: ast.AST | None) -> bool:
    """Tell whether this is a blank as it was handed out. A spare copy must not undo an answer."""
    match node:
        case ast.Constant(value=value):
            return value is ...
        case ast.Assign(value=inner) | ast.Return(value=inner):
            return _is_blank(inner)
        case ast.Tuple(elts=parts) | ast.List(elts=parts) | ast.Dict(values=parts):
            return bool(parts) and all(map(_is_blank, parts))
        case ast.FunctionDef(body=body):
            return all(_is_blank(line) or _is_bare_constant(line) for line in body)
    return False


def _is_bare_constant(line: ast.stmt) -> bool:
    return isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)


def _is_check(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and ast.unparse(node).startswith("check_form(")


def _shell_namespace() -> dict[str, object]:
    """Return IPython's, so that magics and ``display`` work as they do in Jupyter."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    os.environ["IPYTHONDIR"] = os.getcwd()
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    for name in _IDLE_MAGICS:
        shell.register_magic_function(lambda *_: None, "line_cell", name)
    return shell.user_ns


def _confine() -> None:
    """Set the limits that the system can hold by itself. The watcher outside holds them too."""
    if sys.platform == "linux":
        import resource

        for kind, most in [
            (resource.RLIMIT_DATA, limits.MEMORY),
            (resource.RLIMIT_FSIZE, limits.FILES),
            (resource.RLIMIT_NPROC, limits.PROCESSES),
            (resource.RLIMIT_CPU, 3600),  # should the watcher itself be killed
            (resource.RLIMIT_CORE, 0),
        ]:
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
