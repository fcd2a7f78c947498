"""A stock that is topped up whenever it runs low: the (s, S) policy, and its exact cost."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import FloatOrArray, Floats, Integers
from coursekit.variates import Poisson

_ORDER, _UNIT, _HOLDING, _OWING = 32, 3, 1, 5  # the costs in Koenig and Law's example
_MOST = 2000


def inventory_cost(low: int | Integers, high: int | Integers, demands: ArrayLike) -> FloatOrArray:
    """Return the mean cost a period of keeping a stock between two levels, on given demands.

    The stock starts at ``high``. If a period begins with less than ``low``, an order brings it back
    to ``high`` at once, for 32 plus 3 a unit. The period ends with a cost of 1 for each unit held,
    and 5 for each unit owed.

    Parameters
    ----------
    low, high : int or array of int
        The s and the S of the policy, with 0 ≤ s ≤ S ≤ 2,000. To try many policies at once, give
        arrays with one entry for each run.
    demands : array of float
        One for each period; or a row of them for each run, which gives a cost for each run.

    References
    ----------
    Koenig and Law (1985), "A procedure for selecting a subset of size m containing the l best of
    k independent normal populations", Communications in Statistics: Simulation and Computation 14.

    Examples
    --------
    >>> inventory_cost(20, 40, [25, 45])  # 15 held; then 32 + 3 × 25 for an order, and 5 owed
    73.5
    """
    if isinstance(low, np.ndarray) or isinstance(high, np.ndarray):
        for policy in set(np.broadcast(low, high)):
            _checked(*policy)
        low, high = np.asarray(low, dtype=np.int64), np.asarray(high, dtype=np.int64)
    else:
        low, high = _checked(low, high)
    table = _checks.finite_array("demands", demands, ndim=2 if np.ndim(demands) > 1 else 1)
    if table.min() < 0:
        raise ValueError(f"demands must be at least 0, got {table.min():g}")
    stock: FloatOrArray = high
    total: FloatOrArray = 0
    # Written without a branch, the same lines serve for one run's numbers or for arrays of them.
    for demand in table.T if table.ndim > 1 else table.tolist():
        ordered = (stock < low) * (high - stock)
        stock = stock + ordered - demand
        total = total + _ordering(ordered) + _keeping(stock)
    return total / table.shape[-1]


def inventory_theory(low: int, high: int, mean_demand: float = 25, periods: int = 30) -> float:
    """Return the exact mean of `inventory_cost` for Poisson demands.

    It carries the distribution of the stock from each period to the next. The mean demand is at
    most 1,000, and there are at most 10,000 periods.

    Examples
    --------
    >>> round(inventory_theory(20, 80), 3)
    112.742
    """
    low, high = _checked(low, high)
    mean = _checks.between("mean_demand", mean_demand, 1e-9, 1000)
    periods = _checks.integer("periods", periods, low=1, high=10_000)
    demand = Poisson(mean).pmf(np.arange(int(mean + 12 * mean**0.5) + 12))
    stock = high - np.arange(high - low + len(demand))  # every value that a period can end with
    ordered, total = (stock < low) * (high - stock), 0.0
    chances: Floats = 1.0 * (stock == high)
    for _ in range(periods):
        total += chances @ _ordering(ordered)
        opening = chances[stock >= low]
        opening[0] += chances[stock < low].sum()
        chances = np.convolve(opening, demand)
        total += chances @ _keeping(stock)
    return float(total) / periods


def _ordering(units: FloatOrArray) -> FloatOrArray:
    return _ORDER * (units > 0) + _UNIT * units


def _keeping(stock: FloatOrArray) -> FloatOrArray:
    return stock * (_HOLDING * (stock > 0) - _OWING * (stock < 0))


def _checked(low: int, high: int) -> tuple[int, int]:
    high = _checks.integer("high", high, low=0, high=_MOST)
    return _checks.integer("low, which cannot be above high,", low, low=0, high=high), high
