"""Finding the step that measurements were rounded to, in whatever unit they are."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coursekit._types import Floats
from coursekit.generators import HasRandom, uniforms


class Rounding(NamedTuple):
    """Values are ``offset`` plus a multiple of ``step``, as midpoints of classes are; 0 is none."""

    step: float = 0.0
    offset: float = 0.0

    def spread(self, values: Floats, source: HasRandom) -> Floats:
        """Put each value anywhere in its rounding step. A 0 stands for the half-step above it."""
        if not self.step:
            return values.clip(1e-300)
        rounded = self.offset + self.step * np.rint((values - self.offset) / self.step)
        shifts = self.step * (0.5 + 2.0**-54 - uniforms(source, len(values)))
        return np.abs(rounded + shifts).clip(1e-9 * self.step)


def rounding_of(values: Floats) -> Rounding:
    """Return how the values are rounded, if that has made ties or zeros."""
    distinct = np.unique(np.append(values, 0))
    # Minutes saved as hours with four decimals are only nearly on their grid, and differences of
    # timestamps have errors of their own. How large these are is not known, so try several sizes.
    for noise in distinct[-1] * 10.0 ** -np.arange(3, 15):
        if step := _common_step(distinct, noise):
            whole = np.unique(np.rint(values / step).astype(np.int64))
            if whole[0] > 0 and len(whole) >= 0.98 * len(values):
                return Rounding()
            stride = int(np.gcd.reduce(np.diff(whole))) if len(whole) > 3 else 1
            return Rounding(stride * step, int(whole[0]) % stride * step)
    return Rounding(float(distinct[1])) if values.min() == 0 else Rounding()


def _common_step(distinct: Floats, noise: float) -> float:
    """Return the greatest common divisor of increasing values, each known to ±noise; or else 0."""
    points = distinct[np.diff(distinct, prepend=-np.inf) > 2 * noise]
    # Small gaps fix the step roughly, and then ever larger values sharpen it.
    gaps = np.sort(np.diff(points))[:100]
    step, error = float(gaps[0]), 2 * noise
    for length in np.sort(np.append(gaps, points[1:])).tolist():
        step, error = _euclid(length, 2 * noise, step, error)
        if not step:
            return 0.0
    whole = np.rint(distinct / step)
    step = float(f"{whole @ distinct / (whole @ whole):.12g}")
    # A few values fit some coarse grid by chance, so they must be on it exactly.
    slack = 0.04 if len(points) > 6 else 1e-5
    return step if np.abs(distinct / step - whole).max() < slack and whole[-1] < 1e10 else 0.0


def _euclid(a: float, a_error: float, b: float, b_error: float) -> tuple[float, float]:
    """Euclid's algorithm for inexact numbers: a remainder within its own error counts as 0."""
    while b_error < b / 8:
        times = round(a / b)
        rest, rest_error = abs(a - times * b), a_error + times * b_error
        if rest <= rest_error:
            return (a / times, a_error / times) if a_error < times * b_error else (b, b_error)
        a, a_error, b, b_error = b, b_error, rest, rest_error
    return 0.0, 0.0
