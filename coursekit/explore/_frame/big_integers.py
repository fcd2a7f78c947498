"""Whole numbers as text, such as ``2**31 - 1``: a browser would round them above 2**53."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable

from coursekit import _checks

_LONGEST_TEXT = 200
_MOST_BITS = 1024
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
    source = text.strip().replace("^", "**").replace("−", "-").replace("×", "*")
    try:
        return _evaluate(ast.parse(source, mode="eval").body)
    except OverflowError:
        raise ValueError(f"{name} is too large: the limit is 2**{_MOST_BITS}") from None
    except (SyntaxError, ValueError):
        raise ValueError(
            f"{name} must be a whole number such as 16807 or 2**31 - 1, got {_checks.shown(text)}"
        ) from None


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
