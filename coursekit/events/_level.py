"""A quantity that changes at events, and its average over time."""

from __future__ import annotations

from collections import defaultdict

from coursekit import _checks
from coursekit.events._simulator import Simulator


class Level:
    """A number, such as the length of a line, that notes how long it keeps each value.

    Parameters
    ----------
    simulator : Simulator
        Whose clock it reads. It is watched from the moment that it is made.
    value : float
        Its first value.

    Examples
    --------
    >>> sim = Simulator()
    >>> present = Level(sim)
    >>> arrival = sim.schedule(1, present.add, 2)
    >>> sim.run(until=4)
    >>> present.value, present.mean(), present.shares()
    (2, 1.5, {0: 0.25, 2: 0.75})
    """

    def __init__(self, simulator: Simulator, value: float = 0) -> None:
        if not isinstance(simulator, Simulator):
            raise TypeError(f"simulator must be a Simulator, got {_checks.shown(simulator)}")
        _checks.real("value", value)
        self._simulator, self._value, self._since = simulator, value, simulator.now
        self._times: defaultdict[float, float] = defaultdict(float)

    @property
    def value(self) -> float:
        """The present value. Change it with `add`."""
        return self._value

    def add(self, change: float) -> None:
        """Credit the time since the last change to the old value, and then change it."""
        now = self._simulator.now
        self._times[self._value] += now - self._since
        self._value, self._since = self._value + change, now

    def shares(self) -> dict[float, float]:
        """Return the share of the time, up to now, that was spent at each value."""
        self.add(0)
        if (total := sum(self._times.values())) == 0:
            return {self._value: 1.0}
        return {value: time / total for value, time in sorted(self._times.items()) if time}

    def mean(self) -> float:
        """Return the time average up to now."""
        return sum(value * share for value, share in self.shares().items())
