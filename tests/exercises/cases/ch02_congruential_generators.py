"""Right and wrong answers for chapter 02."""

import math

import numpy as np

from coursekit import generators

SHARED = np.random.default_rng(1)  # stands for a generator that the student keeps outside


def cycle(arrange):
    def answer(step, start):
        orbit = [start]
        while (x := step(orbit[-1])) not in orbit:
            orbit.append(x)
        return arrange(orbit.index(x), len(orbit) - orbit.index(x))

    return answer


def schrage(finish):
    def answer(a, x, m):
        q, r = divmod(m, a)
        high, low = divmod(x, q)
        return finish(a * low - r * high, m)

    return answer


RIGHT = {
    "02.1": [np.array([6, 1, 8, 11]), (6.0, 1.0, 8.0, 11.0)],
    "02.2": [cycle(lambda tail, period: [tail, period])],
    "02.3": [(301, 359), [121, 1]],
    "02.4": [
        schrage(lambda difference, m: int(difference % m)),
        schrage(lambda difference, m: difference % m),
    ],
    "02.5": [
        lambda x: math.floor(x / 2**32 * 6) + 1,
        lambda x: (x >> 16) % 6 + 1,
        lambda x: (x >> 19) % 6 + 1,
        lambda x: 6 - 6 * x // 2**32,
    ],
}


WRONG = {
    "02.1": [([7, 6, 1, 8], "seed"), ([38, 193, 968, 4843], "remainder"), ([6, 1, 9, 0], "x3")],
    "02.2": [
        (lambda step, start: (0, generators.find_cycle(step, start).period), "a library's"),
        (cycle(lambda tail, period: (period, tail)), "tail first"),
        (cycle(lambda tail, period: (tail, min(period, 10_000))), "10,007"),
        (cycle(lambda tail, period: (tail, tail + period)), "only the states on the cycle"),
        (cycle(lambda tail, period: (tail + 1, period)), "start is step 0"),
    ],
    "02.3": [((31, 7), "4 divides m but not"), ((61, 9), "gcd(c, m) = 9"), ((1, 7), "from 2")],
    "02.4": [
        (lambda a, x, m: int(a) * int(x) % int(m), "Converting"),
        (lambda a, x, m: int(a) * int(x) % m, "32 bits"),
        (schrage(lambda difference, m: abs(difference)), "negative"),
        (schrage(lambda difference, m: difference), "negative"),
        (schrage(lambda difference, m: (difference + m) % m), "32 bits"),
        (lambda a, x, m: a * x % m, "32 bits"),
    ],
    "02.5": [
        (lambda x: x % 6 + 1, "high bits"),
        (lambda x: x // 2 % 6 + 1, "high bits"),
        (lambda x: x // 16 % 6 + 1, "high bits"),
        (lambda x: round(1 + 5 * x / 2**32), "equal fraction"),
        (lambda x: (x >> 29) % 6 + 1, "equal fraction"),
        (lambda x: (x >> 24) % 6 + 1, f"probability {43 / 256:.5f} and face 5 has {42 / 256:.5f}"),
        (lambda x: 1 + 6 * (x >> 24) // 256, f"ratio is {43 / 42:.4f}"),
        (lambda x: (x >> 22) % 6 + 1, f"ratio is {171 / 170:.4f}"),
        (lambda x: (x >> 20) % 6 + 1, f"ratio is {683 / 682:.4f}"),
        (lambda x: (x >> 20) % 256 % 6 + 1, f"ratio is {43 / 42:.4f}"),
        (lambda x: int(1000 * x / 2**32) % 6 + 1, f"ratio is {167 / 166:.4f}"),
        (lambda x: math.ceil(6 * x / 2**32), "x = 0"),
        (lambda x: x // (2**32 // 6) + 1, "shows 7"),
        (lambda x: 6 * x // 2**32, "from 0 to 5"),
        (lambda x: SHARED.integers(1, 7), "different results"),
    ],
}
