"""Stocks and flows: quantities that change at rates which depend on them all."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._display import Result
from coursekit._types import Floats

Flow: TypeAlias = tuple[str | None, str | None, Callable[..., float]]

_MOST_STEPS = 10**6
# From the share of the population that is infected, to new infections a year per 1,000 healthy.
_INFECTIONS = [3, 4, 5, 6, 7, 10.5, 15.5, 24, 35, 60.5, 98]


@dataclass(frozen=True, repr=False, eq=False)
class Stocks(Result):
    """The history of some stocks. ``stocks["name"]`` is the array of one stock's levels.

    Attributes
    ----------
    times : ndarray
    levels : dict of ndarray
    """

    times: Floats
    levels: dict[str, Floats]

    def __getitem__(self, name: str) -> Floats:
        _checks.one_of("the stock", name, self.levels)
        return self.levels[name]

    def _summary(self) -> dict[str, object]:
        return {"time": self.times[-1]} | {name: level[-1] for name, level in self.levels.items()}


def stock_and_flow(
    stocks: Mapping[str, float],
    flows: Mapping[str, Flow],
    until: float,
    dt: float,
    method: str = "euler",
) -> Stocks:
    """Move stocks along their flows, in steps of ``dt``. The last step may be shorter.

    Parameters
    ----------
    stocks : dict
        From each name to its level at time 0.
    flows : dict
        From each name to (source, target, rate). The source or the target is None for the outside
        world. The rate is a function that takes all the stocks as keywords.
    until, dt : float
        At most a million steps.
    method : {"euler", "runge-kutta"}
        Euler's holds the rates fixed through a step, and its error is proportional to dt. The
        other averages four looks at them, and its error is proportional to dt⁴.

    Examples
    --------
    >>> leak = {"leak": ("tank", None, lambda tank: 0.5 * tank)}
    >>> stock_and_flow({"tank": 100}, leak, until=2, dt=1)["tank"]
    array([100.,  50.,  25.])
    """
    _checks.one_of("method", method, ("euler", "runge-kutta"))
    until, dt = _checks.positive("until", until), _checks.positive("dt", dt)
    steps = _checks.integer("until / dt", math.ceil(until / dt * (1 - 1e-12)), high=_MOST_STEPS)
    slope, times = _net_rates(stocks, flows), np.append(dt * np.arange(steps), until)
    history = [_checks.finite_array("stocks", list(stocks.values()))]
    for h in np.diff(times):
        x = history[-1]
        rate = slope(x)
        if method == "runge-kutta":
            second = slope(x + h / 2 * rate)
            third = slope(x + h / 2 * second)
            rate = (rate + 2 * second + 2 * third + slope(x + h * third)) / 6
        history.append(x + h * rate)
        if not np.abs(history[-1]).max() < 1e150:
            raise ValueError(
                f"the stocks have blown up by time {times[len(history) - 1]:g}: try a smaller dt"
            )
    levels = np.array(history)
    if levels.min() < 0 <= levels[0].min():
        _checks.warn("a stock has gone below 0: dt may be too large")
    return Stocks(times, dict(zip(stocks, levels.T, strict=True)))


def _net_rates(
    stocks: Mapping[str, float], flows: Mapping[str, Flow]
) -> Callable[[Floats], Floats]:
    """Return the function that gives each stock's inflows less its outflows."""
    if not (isinstance(stocks, Mapping) and isinstance(flows, Mapping)):
        raise TypeError("stocks and flows must both be dictionaries, by name")
    names, signs = list(stocks), np.zeros((len(stocks), len(flows)))
    for column, (name, flow) in enumerate(flows.items()):
        if not (_checks.is_sequence(flow) and len(flow) == 3 and callable(flow[2])):
            raise TypeError(
                f"flows[{name!r}] must be (source, target, rate), got {_checks.shown(flow)}"
            )
        try:
            inspect.signature(flow[2]).bind(**dict.fromkeys(names))
        except (TypeError, ValueError):
            raise TypeError(f"the rate of flows[{name!r}] must take the keywords {names}") from None
        for end, sign in zip(flow, (-1, 1), strict=False):
            if end is not None:
                _checks.one_of(f"each end of flows[{name!r}], unless it is None,", end, names)
                signs[names.index(end), column] += sign

    def slope(levels: Floats) -> Floats:
        state = dict(zip(names, levels.tolist(), strict=True))
        return signs @ [_checks.real(name, flow[2](**state)) for name, flow in flows.items()]

    return slope


def epidemic(
    until: float = 100, dt: float = 1, method: str = "euler", contagion: float = 1
) -> Stocks:
    """Follow 1,000 healthy and 1,000 infected people, through births, deaths and infections.

    Nobody recovers. The rate of infection is read from a table, by the share who are infected, and
    multiplied by ``contagion``. The other arguments are those of `stock_and_flow`.

    Examples
    --------
    >>> epidemic()
    Stocks(time=100, healthy=851.668, infected=204.223)
    """
    scale, shares = _checks.between("contagion", contagion, 0, 1000) / 1000, np.linspace(0, 1, 11)

    def infections(healthy: float, infected: float) -> float:
        share = infected / (healthy + infected or 1)
        return healthy * scale * float(np.interp(share, shares, _INFECTIONS))

    flows: dict[str, Flow] = {
        "healthy births": (None, "healthy", lambda healthy, infected: 0.01 * healthy),
        "healthy deaths": ("healthy", None, lambda healthy, infected: 0.005 * healthy),
        "infections": ("healthy", "infected", infections),
        "infected births": (None, "infected", lambda healthy, infected: 0.0001 * infected),
        "infected deaths": ("infected", None, lambda healthy, infected: 0.03 * infected),
    }
    return stock_and_flow({"healthy": 1000, "infected": 1000}, flows, until, dt, method)
