"""Right and wrong answers for chapter 17."""

import numpy as np

RIGHT = {
    "17.1": [[0.97, 1.04, 1.06]],
    "17.2": [lambda runs, deleted: np.mean([run[deleted:] for run in runs])],
    "17.3": [3.0],
    "17.4": [(14, 100)],
}


WRONG = {
    "17.1": [((2.92, 1.04, 1.06), "three agents"), ((0.97, 1.04, 1.035), "fail again")],
    "17.2": [
        (lambda runs, d: runs.mean(axis=0)[d:].sum() / runs.shape[1], "whole length"),
        (lambda runs, d: runs.mean(axis=0)[d:].sum() / len(runs), "number of runs"),
        (lambda runs, d: runs[:, d - 1 :].mean(), "one observation too many"),
    ],
    "17.3": [(2, "0.188"), (9, "half")],
    "17.4": [
        ((0, 100), "with more"),
        ((9, 0), "dips"),
        ((40, 100), "fewer"),
        ((15, 200), "0 to 100"),
    ],
}
