"""Whole numbers as text, such as ``2**31 - 1``: a browser would round them above 2**53."""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Callable

from coursekit import _checks

_LONGEST_TEXT = 200
_MOST_BITS = 1024
_GROUPED_DIGITS = re.compile(r"(?<![\d,.])[1-9]\d{0,2}([,'\s]\d{3})+(?![\d,.])")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_SYMBOLS = str.maketrans(f"{_SUPERSCRIPTS}−×", "0123456789-*")
_OPERATIONS: dict[type, Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Pow: operator.pow,
}


def read_integer(name: str, text: str) -> int:
    """Evaluate whole numbers joined by +, -, * and ** (or ^), and nothing else."""
    if len(text) > _LONGEST_TEXT:
        raise ValueError(f"{name} is too long: at most {_LONGEST_TEXT} characters")
    if not text.strip():
        raise ValueError(f"{name} must be an integer, but its box is empty")
    try:
        return _evaluate(ast.parse(_as_python(text), mode="eval").body)
    except OverflowError:
        raise ValueError(f"{name} is too large: the limit is 2**{_MOST_BITS}") from None
    except (SyntaxError, ValueError):
        hint = (
            ". A comma may only group thousands, as in 65,539"
            if re.search(r"\d[,.]\d", text)
            else ""
        )
        raise ValueError(
            f"{name} must be an integer such as 16807 or 2**31 - 1, got {_checks.shown(text)}{hint}"
        ) from None


def _as_python(text: str) -> str:
    """Rewrite the notation of books, such as 65,539 or 2³¹ − 1, in Python's notation."""
    text = _GROUPED_DIGITS.sub(lambda number: re.sub(r"\D", "", number[0]), text.strip())
    text = re.sub(r"(?<![\w,.])0+(?=\d)", "", text)  # Python refuses 007
    text = re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", text)
    return text.translate(_SYMBOLS).replace("^", "**")


def _evaluate(node: ast.expr) -> int:
    match node:
        case ast.Constant(value=int(value)) if not isinstance(value, bool):
            return value
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_evaluate(operand)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATIONS:
            return _apply(type(op), _evaluate(left), _evaluate(right))
    raise ValueError


def _apply(operation: type, x: int, y: int) -> int:
    if operation is ast.Pow:
        if y < 0:
            raise ValueError
        if (abs(x).bit_length() - 1) * y > _MOST_BITS:  # decided before the power is computed
            raise OverflowError
    result = _OPERATIONS[operation](x, y)
    if abs(result) > 2**_MOST_BITS:
        raise OverflowError
    return result


def write_integer(value: int) -> str:
    """Write a large number near a power of two as books do."""
    for power in (value.bit_length() - 1, value.bit_length()):
        if power >= 20 and abs(rest := value - 2**power) < 100:
            return f"2**{power}" + (f" {'-' if rest < 0 else '+'} {abs(rest)}" if rest else "")
    return str(value)
