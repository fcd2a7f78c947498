"""Four exact ways to make standard normal values without inverting F."""

from __future__ import annotations

import math

import numpy as np

from coursekit._types import Floats
from coursekit.variates._continuous import unit_exponentials
from coursekit.variates._cost import Meter
from coursekit.variates._sampler import ABOVE_ZERO
from coursekit.variates._trials import until_accepted


def bell(z: Floats) -> Floats:
    """Return the standard normal density."""
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def box_muller(count: int, meter: Meter) -> Floats:
    """Take a radius from one uniform and an angle from the next; give the cosine, then the sine."""
    u = meter.rows((count + 1) // 2, 2)
    meter.transcendentals += 3 * len(u)
    radius, angle = np.sqrt(-2 * np.log(np.maximum(u[:, 0], ABOVE_ZERO))), 2 * np.pi * u[:, 1]
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]).ravel()[:count]


def polar(count: int, meter: Meter) -> Floats:
    """Find a point in the unit disc by rejection, and stretch it: no sine or cosine is needed."""
    return until_accepted((count + 1) // 2, 2, _polar_trials, meter).ravel()[:count]


def _polar_trials(u: Floats, meter: Meter) -> Floats:
    points = 2 * u - 1
    squares = points[:, 0] ** 2 + points[:, 1] ** 2
    inside = np.flatnonzero((squares < 1) & (squares > 0))
    meter.comparisons += len(u)
    meter.transcendentals += len(inside)
    s = squares[inside]
    return points.take(inside, axis=0) * np.sqrt(-2 * np.log(s) / s)[:, None]


def from_exponentials(count: int, meter: Meter) -> Floats:
    """Draw the size of the value under an exponential envelope. The first uniform is its sign."""
    return until_accepted(count, 3, _exponential_trials, meter)


def _exponential_trials(u: Floats, meter: Meter) -> Floats:
    size = unit_exponentials(u[:, 1], meter)
    meter.comparisons += 2 * len(u)
    meter.transcendentals += len(u)
    return np.where(u[:, 0] < 0.5, -size, size)[u[:, 2] < np.exp(-((size - 1) ** 2) / 2)]


# The half-widths of the largest trapezoid under the bell. It touches at its top corners and once
# along each side.
TRAPEZOID = BASE, TOP = 2.11402808333376, 0.289729573612046
_HEIGHT, _EDGE = bell(np.array([TOP, BASE]))
_IN_TRAPEZOID = _HEIGHT * (BASE + TOP)
_IN_EACH_TAIL = math.erfc(BASE / math.sqrt(2)) / 2


def trapezoid(count: int, meter: Meter) -> Floats:
    """Compose the bell from a trapezoid, two tails and the rest, after Ahrens and Dieter."""
    u = meter.rows(count, 2)
    # The sum of two uniforms of unequal widths has a trapezoid for its density. Given that the
    # first chose the trapezoid, it is still uniform below that threshold, and serves again.
    values = (BASE - TOP) * u[:, 0] / _IN_TRAPEZOID + (BASE + TOP) * u[:, 1] - BASE
    others = np.flatnonzero(u[:, 0] >= _IN_TRAPEZOID)
    in_tail = u[others, 0] >= 1 - 2 * _IN_EACH_TAIL
    tails, rest = others[in_tail], others[~in_tail]
    meter.comparisons += count + len(others) + len(tails)
    signs = np.where(u[tails, 1] < 0.5, -1, 1)
    values[tails] = signs * until_accepted(len(tails), 2, _tail_trials, meter)
    values[rest] = until_accepted(len(rest), 2, _rest_trials, meter)
    return values


def _tail_trials(u: Floats, meter: Meter) -> Floats:
    """Propose from x exp(-x²/2) beyond the base, which inverts, and reject the extra factor x."""
    x = np.sqrt(BASE**2 + 2 * unit_exponentials(u[:, 0], meter))
    meter.comparisons += len(u)
    return x[u[:, 1] * x < BASE]


def _rest_trials(u: Floats, meter: Meter) -> Floats:
    """Throw darts in a box over the base. What the trapezoid leaves is highest at the two ends."""
    x = BASE * (2 * u[:, 0] - 1)
    meter.comparisons += len(u)
    meter.transcendentals += len(u)
    left_over = bell(x) - _HEIGHT * np.minimum(1, (BASE - np.abs(x)) / (BASE - TOP))
    return x[_EDGE * u[:, 1] < left_over]
