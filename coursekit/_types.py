"""Short names for the array types used throughout the package."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Booleans: TypeAlias = NDArray[np.bool_]
# int64 where that is wide enough, then uint64, then Python integers in an object array.
Integers: TypeAlias = NDArray[Any]
