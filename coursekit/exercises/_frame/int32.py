"""An integer that raises an error where a 32-bit machine would overflow."""

from __future__ import annotations

from collections.abc import Callable


class Int32(int):
    """A signed 32-bit integer. Arithmetic on it gives another, or an OverflowError.

    Each is added to ``made``, which shows whether a result was reached by such arithmetic.
    """

    made: set[int]

    def __new__(cls, value: int, made: set[int]) -> Int32:
        if not -(2**31) <= value < 2**31:
            raise OverflowError(
                f"an intermediate result, {value:,}, does not fit in 32 bits. Never compute a * x, "
                "and add m only to a negative number."
            )
        number = super().__new__(cls, value)
        number.made = made
        made.add(int(value))
        return number


def _checked(method: str) -> Callable[..., object]:
    def operation(self: Int32, other: object) -> object:
        if isinstance(other, int):
            Int32(other, set())  # a plain integer must fit too
        result = getattr(int, method)(self, other)
        if isinstance(result, tuple):
            return tuple(Int32(part, self.made) for part in result)
        return result if result is NotImplemented else Int32(result, self.made)

    return operation


for _name in ("add", "sub", "mul", "floordiv", "mod", "divmod", "lshift", "rshift", "and"):
    for _method in (f"__{_name}__", f"__r{_name}__"):
        setattr(Int32, _method, _checked(_method))
