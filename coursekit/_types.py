"""Names for the types that recur throughout the package."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Size: TypeAlias = int | tuple[int, ...]  # a number of values, or the shape of an array

Floats: TypeAlias = NDArray[np.float64]
Booleans: TypeAlias = NDArray[np.bool_]
# int64 where that is wide enough, then uint64, then Python integers in an object array.
Integers: TypeAlias = NDArray[Any]
Array: TypeAlias = NDArray[Any]  # of whatever the caller gave: numbers, strings or objects

# A float where a float went in, and an array where an array did. Written as a union, it would make
# every caller check which it got.
FloatOrArray: TypeAlias = Any

Keywords: TypeAlias = Mapping[str, Any]  # to be passed on as **keywords, each of its own type

Node: TypeAlias = Hashable  # of a graph: a number, a string or a tuple
State = TypeVar("State")  # of a generator or a chain: whatever its own functions understand
