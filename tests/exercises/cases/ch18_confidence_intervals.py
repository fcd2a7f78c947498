"""Right and wrong answers for chapter 18."""

import numpy as np

from coursekit import estimation


def ends(interval):
    return interval.low, interval.high


def by_bootstrap(x):
    medians = np.median(np.random.default_rng(1).choice(x, (1000, len(x))), axis=1)
    return np.percentile(medians, [2.5, 97.5])


RIGHT = {
    "18.1": [[8.8, 15.2]],
    "18.2": [by_bootstrap, lambda x: np.percentile(x, [39, 61])],
    "18.3": [lambda x, k: [part.mean() for part in np.split(x, k)]],
    "18.4": [9 / 2],
    "18.5": [363],
}


WRONG = {
    "18.1": [
        ((9.77, 14.23), "1.96"),
        ((9.17, 14.83), "n − 1"),
        ((4.92, 19.08), "√n"),
        ((9.07, 14.93), "four degrees"),
        ((9.57, 14.43), "97.5% quantile"),
        ((15.17, 8.83), "low end first"),
        ((8.91, 15.19), "two decimal places"),
    ],
    "18.2": [
        (lambda x: np.sort(x)[[40, 59]], "0.943"),
        (lambda x: ends(estimation.mean_interval(x)), "At least 95%"),
        (lambda x: np.percentile(x, [45, 55]), "At least 95%"),
        (lambda x: np.percentile(x, [2.5, 97.5]), "too wide"),
        (lambda x: np.sort(x)[[60, 39]], "low end"),
    ],
    "18.3": [
        (lambda x, k: x.reshape(-1, k).mean(axis=0), "consecutive"),
        (lambda x, k: x.reshape(k, -1).mean(axis=0), "Average each row"),
        (lambda x, k: x.reshape(-1, k).mean(axis=1), "number of batches"),
    ],
    "18.4": [
        (3.25, "four cycles"),
        (3.4, "five cycles"),
        (11.25, "number of cycles"),
        (53 / 12, "not ended"),
    ],
    "18.5": [(100, "1/√n"), (16, "16 times"), (4, "more than"), (50, "1.13"), (1600, "about 0.2")],
}
