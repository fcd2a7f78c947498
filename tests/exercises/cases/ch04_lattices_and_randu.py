"""Right and wrong answers for chapter 04."""

import math

import numpy as np

from coursekit import lattice


def nu_squared(h0_values, h1_from=1):
    return lambda a, m: min(
        h0**2 + h1**2 for h1 in range(h1_from, m) for h0 in h0_values(-a * h1 % m, m)
    )


def searching_up_to(last_h1):
    return lambda a, m: min(
        min(a * h1 % m, -a * h1 % m) ** 2 + h1**2 for h1 in range(1, last_h1(m) + 1)
    )


RIGHT = {
    "04.1": [[2, -3]],
    "04.2": [[np.array([-25, 10, -1]), 35]],
    "04.3": [
        nu_squared(lambda h0, m: [h0, h0 - m]),
        searching_up_to(lambda m: int(1.075 * m**0.5)),  # Hermite's bound
    ],
    "04.4": [2066, np.int64(884)],
    "04.5": [
        lambda x, y, z: math.cos(2 * math.pi * (9 * x - 6 * y + z)) < 0,
        lambda x, y, z: 9 * x - 6 * y + z != round(9 * x - 6 * y + z),
    ],
}


WRONG = {
    "04.1": [((-11, 1), "shorter"), ((2, 3), "signs"), ((3, -2), "order"), ((0, 0), "zero")],
    "04.2": [
        (((25, -10, 1), 37), "either end"),
        (((25, -10, 1), 15), "count is not"),
        (((1, -10, 25), 35), "order"),
        (((9, -6, 1), 15), "remainder"),
        (((50, -20, 2), 71), "smaller"),
    ],
    "04.3": [
        (lambda a, m: lattice.spectral_test(a, m, 2).nu_squared, "a library's"),
        (
            lambda a, m: min(min(a * h % m, -a * h % m) ** 2 + h * h for h in range(1, 18)),
            "(33, 1021) gives 1090, and should give 965",
        ),
        (searching_up_to(math.isqrt), "(20, 47) gives 53, and should give 50. Your search stops"),
        (searching_up_to(lambda m: math.isqrt(m) + 3), "10007) gives"),
        (nu_squared(lambda h0, m: [h0]), "negative h0"),
        (nu_squared(lambda h0, m: [h0, h0 - m], h1_from=0), "(0, 0)"),
    ],
    "04.4": [(107, "period is only"), (17, "dimension 2"), (8191, "from 2 to 8190")],
    "04.5": [
        (lambda x, y, z: (9 * x - 6 * y + z) % 1 == 0, "wrong way round"),
        (lambda x, y, z: 0.4 < (9 * x - 6 * y + z) % 1 < 0.6, "Widen"),
        (lambda x, y, z: (9 * x - 6 * y + z) % 1 > 0.52, "Widen"),
        (lambda x, y, z: 0.1 < (x - 6 * y + 9 * z) % 1 < 0.9, "RANDU makes"),
        (lambda x, y, z: 9 * x - 6 * y + z != 0, "False whenever this sum is an integer"),
        (lambda x, y, z: (9 * x - 6 * y + z) % 1 < 0.9, "False whenever this sum is an integer"),
        (lambda x, y, z: x < 0.2, "RANDU makes"),
        (lambda x, y, z: x + y, "True or False"),
    ],
}
