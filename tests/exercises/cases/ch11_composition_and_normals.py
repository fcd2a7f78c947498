"""Right and wrong answers for chapter 11."""

import math
import random

import numpy as np


def exponential(rng):
    return -math.log(1 - rng.random())


def mixed(rho, z1, z2):
    return rho * z1 + math.sqrt(1 - rho**2) * z2


RIGHT = {
    "11.1": [lambda rng: exponential(rng) * (20 if rng.random() < 0.1 else 1)],
    "11.2": [lambda rng: rng.random() ** (0.25 if rng.random() < 1 / 3 else 1)],
    "11.3": [(2.19, 0.47)],
    "11.4": [lambda r, a, b: (170 + 10 * (r * b - math.sqrt(1 - r * r) * a), 70 + 12 * b)],
    "11.5": [lambda n, u: -np.log(-np.expm1(np.log1p(-u) / n))],
}


WRONG = {
    "11.1": [
        (lambda rng: exponential(random) * (20 if rng.random() < 0.1 else 1), "different results"),
        (
            lambda rng: exponential(rng) if rng.random() < 0.9 else 20 * exponential(random),
            "different results",
        ),
        (lambda rng: 0.9 * exponential(rng) + 2 * exponential(rng), "do not average"),
        (lambda rng: exponential(rng) * (20 if rng.random() < 0.9 else 1), "are swapped"),
        (lambda rng: -math.log(1 - (u := rng.random())) * (1 if u < 0.9 else 20), "a new one"),
    ],
    "11.2": [
        (lambda rng: rng.random() ** (0.25 if rng.random() < 2 / 3 else 1), "is its area"),
        (lambda rng: max(rng.random(4)), "Two uniforms"),
    ],
    "11.3": [
        ((10, 5), "σ alone"),
        ((2.303, 1.609), "σ alone"),
        ((2.191, 0.223), "square root"),
        ((2.303, 0.472), "median"),
        ((2.414, 0.472), "To find μ"),
        ((0.472, 2.191), "μ first"),
    ],
    "11.4": [
        (lambda r, a, b: (170 + 10 * a, 70 + 12 * (r * a + (1 - r) * b)), "squares"),
        (lambda r, a, b: (170 + 10 * a, 70 + 12 * b), "correlation is 0"),
        (lambda r, a, b: (a, b), "two means"),
        (lambda r, a, b: (70 + 12 * mixed(r, a, b), 170 + 10 * a), "height first"),
        (lambda r, a, b: (170 + 100 * a, 70 + 144 * mixed(r, a, b)), "not by the variances"),
        (lambda r, a, b: (170 + 10 * a, 70 + 12 * r * a + math.sqrt(1 - r * r) * b), "brackets"),
        (lambda r, a, b: (170 + 10 * a, 70 + 12 * (r * a + (1 - r * r) * b)), "square root"),
        (lambda r, a, b: (170 + 10 * a, 70 + 12 * mixed(r, a, abs(b))), "not normal"),
    ],
    "11.5": [
        (lambda n, u: -math.log(1 - u) / n, "smallest"),
        (lambda n, u: math.log(n) - math.log(-math.log(u)), "only the limit"),
    ],
}
