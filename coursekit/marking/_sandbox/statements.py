"""Cutting a student's cells into statements, which are run one at a time."""

from __future__ import annotations

import ast
import dis
import re
from collections.abc import Iterator
from dataclasses import dataclass
from types import CodeType

_BEGINS = re.compile(r"(?!(else|elif|except|finally)\b)[\w@]")  # a line that begins a statement
_MOST_SYNTAX_ERRORS = 20  # in one cell
# These cell magics only measure or capture the cell. We remove them, because otherwise the cell
# would be one statement, and one error would stop all of it.
_WRAPPING_MAGIC = re.compile(r"\A(\s*%%(time|capture|prun)\b.*\n)+")
_OUR_CALL = re.compile(r"(?:\w+\.)*(?:check_form\((?:answer=)?(\w*)|rehearse\()")
_NOTHING = compile("", "cell", "exec")


@dataclass(frozen=True)
class Statement:
    """One top-level statement of a notebook."""

    cell: int
    text: str
    code: CodeType | Exception  # or the error that compiling it raised
    checks: str = ""  # the name of the answer, if this is a call of check_form
    blank_of: str = ""  # the name of the answer, if this is a blank that has not been filled in

    def names(self) -> set[str]:
        """Return all the global names and attributes that the statement mentions."""
        return {name for code in self._all_code() for name in code.co_names}

    def names_in_functions(self) -> set[str]:
        """Return the names that the statement's functions look up when they are called."""
        return {name for code in self._all_code()[1:] for name in code.co_names}

    def assigned(self) -> set[str]:
        """Return the global variables that the statement, or one of its functions, sets."""
        if self.blank_of:
            return set()
        steps = (step for code in self._all_code() for step in dis.get_instructions(code))
        return {step.argval for step in steps if step.opname in ("STORE_NAME", "STORE_GLOBAL")}

    def _all_code(self) -> list[CodeType]:
        found = [self.code] if isinstance(self.code, CodeType) else []
        for code in found:  # the list grows as we go, so this reaches functions inside functions
            found += [each for each in code.co_consts if isinstance(each, CodeType)]
        return found


def statements_of(cell: int, source: str) -> Iterator[Statement]:
    """Yield the statements of a cell. A syntax error spoils only the statement that it is in."""
    from IPython.core.inputtransformer2 import TransformerManager

    python = TransformerManager().transform_cell(_WRAPPING_MAGIC.sub("", source))  # type: ignore[no-untyped-call]
    lines = python.split("\n")
    for _ in range(_MOST_SYNTAX_ERRORS):
        try:
            nodes = ast.parse("\n".join(lines), "cell").body
            yield from [_compiled(cell, node) for node in nodes]
            return
        except (SyntaxError, ValueError, RecursionError) as error:
            starts = [i for i, line in enumerate(lines) if _BEGINS.match(line)]
            place = getattr(error, "lineno", None) or 1
            first = max((i for i in starts if i < place), default=0)
            end = min((i for i in starts if i > first), default=len(lines))
            yield Statement(cell, "\n".join(lines[first:end]).strip(), error)
            del lines[first:end]


def _compiled(cell: int, node: ast.stmt) -> Statement:
    text = ast.unparse(node)
    if isinstance(node, ast.Expr) and (call := _OUR_CALL.match(text)):
        return Statement(cell, text, _NOTHING, checks=call[1] or "")
    code = compile(ast.Module([node], []), "cell", "exec", dont_inherit=True)
    if not _is_blank(node):
        return Statement(cell, text, code)
    # We do run a blank that is a list or a dictionary, as the student may fill it in later.
    is_form = isinstance(node, ast.Assign) and isinstance(node.value, ast.Dict | ast.List)
    name = "".join(code.co_names[-1:])
    return Statement(cell, text, code if is_form else _NOTHING, blank_of=name)


def _is_blank(node: ast.AST | None) -> bool:
    """Tell whether a statement is still the handout's unfilled blank, such as ``mean = ...``."""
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
