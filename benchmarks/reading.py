"""Reading a million rows, against NumPy's reader on the clean file, and at a tenth of the size."""

import io
from functools import partial

import numpy as np
from timing import seconds

from coursekit import data


def table(rows: int) -> str:
    """Return a clean file: a row number, a timestamp and a measurement."""
    values = np.random.default_rng(1).exponential(size=rows)
    dates = np.datetime64("2024-01-01") + (1000 * values.cumsum()).astype("timedelta64[ms]")
    lines = map("{},{},{:.4f}\n".format, range(rows), dates.astype(str), values)
    return "n,date,x\n" + "".join(lines)


def log(rows: int) -> bytes:
    """Return a file with three timestamps on each row."""
    steps = np.random.default_rng(1).exponential(1000, size=(rows, 3))
    steps[:, 0] = steps[:, 0].cumsum()
    times = np.datetime64("2024-01-01") + steps.cumsum(axis=1).astype("timedelta64[ms]")
    return "\n".join(["arrival,start,end", *map(",".join, times.astype(str).tolist())]).encode()


def main() -> None:
    """Print the times and their ratios."""
    clean, small = table(10**6), table(10**5)
    french, short = (text.replace(",", ";").replace(".", ",").encode() for text in (clean, small))
    peer = seconds(lambda: np.genfromtxt(io.StringIO(clean), delimiter=",", usecols=[2]), 1)
    for name, columns, files in [
        ("numbers", ["x"], (french, short)),
        ("timestamps", ["date"], (french, short)),
        ("three columns of timestamps", ["arrival", "start", "end"], (log(10**6), log(10**5))),
    ]:
        ours, tenth = (seconds(partial(data.read_columns, file, columns), 3) for file in files)
        print(
            f"a million rows, {name}: {ours:.1f} s, {ours / peer:.1f} times NumPy's genfromtxt on "
            f"one column of numbers, and {ours / tenth:.1f} times the time of 100,000"
        )


if __name__ == "__main__":
    main()
