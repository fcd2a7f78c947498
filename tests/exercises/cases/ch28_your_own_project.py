"""Right and wrong answers for chapter 28."""

import numpy as np


def by_masks(sessions, times):
    return np.diff(times)[np.diff(sessions) == 0]


def cut(starts, ends, warm_up, horizon):
    return (np.minimum(ends, horizon) - np.maximum(starts, warm_up)).clip(0)


def with_slope(slope):
    return lambda waits, work, known: np.mean(waits - slope(waits, work) * (work - known))


def by_correlation(waits, work):
    return np.corrcoef(waits, work)[0, 1] * waits.std() / work.std()


RIGHT = {
    "28.1": [by_masks],
    "28.2": [(6, 0.2), [6.0, 1 / 5]],
    "28.3": [lambda x, y, a, b: cut(x, y, a, b).sum() / (b - a)],
    "28.4": [with_slope(by_correlation)],
}

WRONG = {
    "28.1": [
        (lambda sessions, times: np.diff(times), "between two sessions"),
        (lambda sessions, times: [x for x in np.diff(times) if x >= 0], "need not go back"),
        (lambda sessions, times: [x for x in by_masks(sessions, times) if x > 0], "should"),
        (lambda sessions, times: [x for x in by_masks(sessions, times) if x < 60], "should"),
    ],
    "28.2": [
        ((4, 0.2), "most likely"),
        ((7, 0.2), "middle of the range"),
        ((0.2, 6), "mean first"),
        ((6, 0.8), "at most 8"),
        ((6, 0.4), "uniform"),
        ((6, 20), "percentage"),
        ((6, 0.25), "area under"),
    ],
    "28.3": [
        (lambda x, y, a, b: cut(x, y, a, b).sum() / b, "whole run"),
        (lambda x, y, a, b: cut(x, y, a, b)[x >= a].sum() / (b - a), "began before"),
        (lambda x, y, a, b: cut(x, y, a, np.inf).sum() / (b - a), "work after"),
        (lambda x, y, a, b: (np.minimum(y, b) - np.maximum(x, a)).sum() / (b - a), "should"),
    ],
    "28.4": [
        (lambda waits, work, known: waits.mean(), "plain mean"),
        (with_slope(lambda y, c: -by_correlation(y, c)), "wrong sign"),
        (with_slope(lambda y, c: np.cov(y, c)[0, 1] / np.var(c)), "ddof=1"),
    ],
}
