"""Turning your own function into a generator."""

from __future__ import annotations

import copy
import inspect
import numbers
from collections.abc import Callable
from typing import overload

import numpy as np

from coursekit import _checks
from coursekit._types import FloatOrArray, Integers, Size, State
from coursekit.generators._base import UniformGenerator, draw, integer_type
from coursekit.generators._rng import HasRandom


@overload
def from_function(
    step: Callable[[State], State],
    seed: State,
    m: int,
    *,
    output: Callable[[State], float] | None = None,
) -> UniformGenerator: ...
@overload
def from_function(
    step: Callable[..., object],
    seed: State | None = None,
    m: int | None = None,
    *,
    output: Callable[[State], float] | None = None,
) -> HasRandom: ...
def from_function(
    step: Callable[[State], object] | Callable[[], object],
    seed: State | None = None,
    m: int | None = None,
    *,
    output: Callable[[State], float] | None = None,
) -> UniformGenerator | HasRandom:
    """Wrap a function as an ``rng`` that any model of the course accepts.

    Parameters
    ----------
    step : callable
        Takes a state and returns the next. Without a seed, it takes no argument and keeps its
        own state, as ``random.Random(1).random`` does.
    seed : object, optional
        The first state: a number, a tuple, anything that ``step`` understands.
    m : int, optional
        Give it if the outputs are integers from 0 to m - 1; the result then has ``raw`` too.
        Without it the outputs must be floats in [0, 1).
    output : callable, optional
        Takes a state and returns the output. By default the state is the output.

    Returns
    -------
    generator
        With ``random(size)``. An output outside its range raises a ValueError when it is drawn.

    Examples
    --------
    >>> from_function(lambda x: (7 * x + 7) % 10, seed=7, m=10).random(4)
    array([0.6, 0.9, 0. , 0.7])
    >>> def fibonacci(pair):
    ...     return pair[1], sum(pair) % 5
    >>> from_function(fibonacci, seed=(1, 1), m=5, output=lambda pair: pair[1]).raw(6)
    array([2, 3, 0, 3, 3, 1])
    """
    _require_function("step", step, arguments=0 if seed is None else 1)
    if output is not None:
        _require_function("output", output, arguments=1)
    outputs = _Outputs(step, seed, output)
    if m is None:
        return _FloatFunction(outputs)
    return _IntegerFunction(outputs, _checks.integer("the modulus m", m, low=1))


def _require_function(name: str, function: Callable[..., object], arguments: int) -> None:
    _checks.function(name, function)
    try:
        inspect.signature(function).bind(*[None] * arguments)
    except ValueError:
        pass  # some built-in functions do not publish a signature
    except TypeError:
        if arguments == 0:
            raise TypeError(f"{name} takes a state, so give a seed to start it from") from None
        raise TypeError(f"{name} must take one argument, the state") from None


class _Outputs:
    """The state of a wrapped function; each call moves it on and returns one output."""

    def __init__(
        self, step: Callable[..., object], seed: object, output: Callable[..., object] | None
    ) -> None:
        self.step, self.output, self.seeded = step, output, seed is not None
        # A NumPy integer would overflow inside step, and a list might be changed by it.
        self.state = int(seed) if isinstance(seed, np.integer) else copy.deepcopy(seed)

    def __call__(self) -> object:
        self.state = self.step(self.state) if self.seeded else self.step()
        return self.state if self.output is None else self.output(self.state)


class _IntegerFunction(UniformGenerator):
    def __init__(self, outputs: _Outputs, m: int) -> None:
        super().__init__(m)
        self._outputs = outputs

    def __repr__(self) -> str:
        return f"<your own generator of integers below {self.m}>"

    def _integers(self, count: int) -> Integers:
        name = "each output of step"
        values = [_checks.integer(name, self._outputs(), 0, self.m - 1) for _ in range(count)]
        return np.array(values, dtype=integer_type(self.m))


class _FloatFunction:
    def __init__(self, outputs: _Outputs) -> None:
        self._outputs = outputs

    def __repr__(self) -> str:
        return "<your own generator of floats>"

    def random(self, size: Size | None = None) -> FloatOrArray:
        """Return the next outputs, as floats in [0, 1)."""
        return draw(
            _checks.array_shape(size), lambda count: [self._next() for _ in range(count)], float
        )

    def _next(self) -> float:
        value = self._outputs()
        if isinstance(value, numbers.Real) and 0 <= float(value) < 1:
            return float(value)
        advice = "; give m if it returns integers" if isinstance(value, numbers.Integral) else ""
        raise ValueError(f"step must return floats in [0, 1), got {_checks.shown(value)}{advice}")
