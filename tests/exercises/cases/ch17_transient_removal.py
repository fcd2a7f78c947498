"""Right and wrong answers for chapter 17."""

import numpy as np

RIGHT = {
    "17.1": [[0.97, 1.04, 1.06]],
    "17.2": [lambda runs, deleted: np.mean([run[deleted:] for run in runs])],
    "17.3": [3.0],
    "17.4": [(14, 100)],
}


WRONG = {
    "17.1": [
        ((2.92, 1.04, 1.06), "three agents"),
        ((58.33, 1.04, 1.06), "to hours"),
        ((0.97, 0.13, 1.06), "8 bits"),
        ((0.97, 104, 1.06), "system 2 is not 104."),
        ((0.97, 1.04, 0.9), "also add to the work"),
        ((0.97, 1.04, 1.035), "fail again"),
        ((0.97, 1.04, 1.04), "fail again"),
    ],
    "17.2": [
        (lambda runs, d: runs.mean(axis=0)[d:].sum() / runs.shape[1], "whole length"),
        (lambda runs, d: runs.mean(axis=0)[d:].sum() / len(runs), "number of runs"),
        (lambda runs, d: runs[:, d - 1 :].mean(), "one observation too many"),
    ],
    "17.3": [(2, "0.188"), (9, "half")],
    "17.4": [
        ((0, 100), "with more"),
        ((9, 0), "first falls"),
        ((12, 0), "Start with more"),
        ((13, 0), "Keep this starting state, and delete more"),
        ((13, 100), "Keep this starting state, and delete fewer"),
        ((14, 0), "Keep this starting state, and delete more"),
        ((15, 100), "Start with fewer"),
        ((40, 100), "fewer"),
        ((15, 200), "0 to 100"),
    ],
}
