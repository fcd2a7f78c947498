"""Right and wrong answers for chapter 24."""

import math

import numpy as np


def by_turns(y, shift, turns=32):
    x = y
    for _ in range(turns):
        x = y ^ (x >> shift)
    return x


RIGHT = {
    "24.1": [lambda word: math.ldexp(word // 2048, -53)],
    "24.2": [(0.5913, 0.4087), ["59.13%", "40.87%"]],
    "24.3": [lambda word, n: -1 if word * n % 2**32 < (2**32 - n) % n else word * n >> 32],
    "24.4": [by_turns],
    "24.5": [lambda w: sum(w[i + 1] / w[i] for i in range(len(w) - 1)) / (len(w) - 1)],
}

WRONG = {
    "24.1": [
        (lambda word: word / 2**64, "gives 1.0"),
        (lambda word: min(word / 2**64, 1 - 2**-53), "low 11 bits"),
        (lambda word: (word >> 11) / 2**64, "exactly 2**53"),
        (lambda word: (word >> 11) / (2**53 - 1), "exactly 2**53"),
    ],
    "24.2": [
        ((0.5536, 0.4464), "equally likely"),
        ((0.4087, 0.5913), "first"),
        ((0.6, 0.4), "Count"),
    ],
    "24.3": [
        (lambda word, n: word * n >> 32, "never rejects"),
        (lambda word, n: word % n, "the remainder"),
        (lambda word, n: -1 if word * n % 2**32 < n else word * n >> 32, "should give"),
        (lambda word, n: -1 if word * n % 2**32 <= 2**32 % n else word * n >> 32, "exactly equal"),
    ],
    "24.4": [
        (lambda y, shift: y ^ (y >> shift), "One step"),
        (lambda y, shift: by_turns(y, shift, 32 if shift < 3 else 2), "should give"),
    ],
    "24.5": [
        (lambda w: w[1:].sum() / w[:-1].sum(), "equally often"),
        (lambda w: np.mean(w[1:-1] / w[:-2]), "top layer"),
    ],
}
