"""An integer that raises an error where a 32-bit machine would overflow."""

from __future__ import annotations

from collections.abc import Callable


class Int32(int):
    """A signed 32-bit integer. Arithmetic on it gives another, or an OverflowError."""

    def __new__(cls, value: int) -> Int32:
        if not -(2**31) <= value < 2**31:
            raise OverflowError(
                f"an intermediate result, {value:,}, does not fit in 32 bits. Never form a * x, "
                "and add m only to a negative number."
            )
        return super().__new__(cls, value)


def _checked(method: str) -> Callable[..., object]:
    def operation(*operands: int) -> object:
        result = getattr(int, method)(*operands)
        if isinstance(result, tuple):
            return tuple(map(Int32, result))
        return result if result is NotImplemented else Int32(result)

    return operation


for _name in ("add", "sub", "mul", "floordiv", "mod", "divmod", "lshift", "rshift", "and"):
    for _method in (f"__{_name}__", f"__r{_name}__"):
        setattr(Int32, _method, _checked(_method))
