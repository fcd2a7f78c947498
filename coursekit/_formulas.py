"""Calling a student's formula on a whole array, even if it was written for one number."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._types import FloatOrArray, Floats

Formula: TypeAlias = Callable[[FloatOrArray], FloatOrArray]
OfArrays: TypeAlias = Callable[[Floats], Floats]


def on_arrays(name: str, formula: Formula) -> OfArrays:
    """Return ``formula`` as a function of arrays that refuses to give NaN or infinity.

    A formula written for one number, with ``math`` or ``if``, is called on each in turn.
    """
    _checks.function(name, formula)

    def apply(x: Floats) -> Floats:
        with np.errstate(all="ignore"):  # reported below, with the point
            try:
                values: Floats = np.ma.asarray(formula(x.copy()), float).filled(np.nan)
                if values.shape != x.shape:
                    raise ValueError
            except (TypeError, ValueError):
                values = np.array([_at(name, formula, point) for point in x.tolist()])
        if not (finite := np.isfinite(values)).all():
            i = finite.argmin()
            raise ValueError(
                f"{name} must give finite numbers, but at {x[i]:.6g} it is {values[i]}"
            )
        return values

    return apply


def _at(name: str, formula: Formula, point: float) -> float:
    try:
        return float(formula(point))
    except (ArithmeticError, TypeError, ValueError) as error:
        raise ValueError(f"{name} must give a number, but fails at {point:.6g}: {error}") from error
