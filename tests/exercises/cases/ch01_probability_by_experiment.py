"""Right and wrong answers for chapter 01."""

import numpy as np

from coursekit import estimation


def from_uniform(second):
    def answer(size, rng):
        x = rng.random(size)
        return x, second(x, rng)

    return answer


RIGHT = {
    "01.1": [np.array([400.0, 600.0, 1.5])],
    "01.2": [lambda x: estimation.running_moments(x)[1][-1], lambda x: np.var(x, ddof=1)],
    "01.3": [9604, 10_000],
    "01.4": [
        from_uniform(lambda x, rng: np.where(rng.random(len(x)) < 0.5, x, 1 - x)),
        from_uniform(lambda x, rng: (x + (3 - 3**0.5) / 6) % 1),
    ],
    "01.5": [[6, 2.02]],
}


WRONG = {
    "01.1": [
        ((850, 750, 0.88), "weights each size"),
        ((400, 360_000, 900), "variance"),
        ((400, 600, 2 / 3), "(standard deviation) / (mean)"),
    ],
    "01.2": [
        (lambda x: (np.sum(x**2) - len(x) * x.mean() ** 2) / (len(x) - 1), "rounding"),
        (np.var, "n − 1, not by n"),
    ],
    "01.3": [
        (2401, "±2 points"),
        (9603, "round up"),
        (9800, "narrower than we need"),
        (0.96, "One point is 0.01"),
        (1000, "±3.099"),
        (9500, "±1.005"),
        (38_416, "narrower than we need"),
    ],
    "01.4": [
        (from_uniform(lambda x, rng: rng.random(len(x))), "independent"),
        (from_uniform(lambda x, rng: (2 * x - 1) ** 2), "y is not uniform"),
        (from_uniform(lambda x, rng: 2 * x % 1), "correlation is 0.5"),
        (from_uniform(lambda x, rng: 1 - x), "mirror image of the left half"),
    ],
    "01.5": [
        ((2.016, 6), "wrong way round"),
        ((6, 6), "mean size by the mean time"),
        ((6, 2), "three significant digits"),
    ],
}
