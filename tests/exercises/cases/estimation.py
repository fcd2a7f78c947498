"""Answers to the exercises of chapters 17 to 19."""

import numpy as np
from scipy import stats

from coursekit import estimation, queues


def shop(services_for_all, rate=1):
    def day(balk, rng):
        for_gaps, for_moods, for_services = rng.spawn(3)
        dates, stays = for_gaps.exponential(rate, 200).cumsum(), for_moods.random(200) >= balk
        services = for_services.exponential(size=200)
        kept = services[stays] if services_for_all else services[: stays.sum()]
        return queues.replay(dates[stays], kept).mean_wait

    return day


def out_of_step(balk, rng):
    visitors = [(rng.exponential(), rng.random() >= balk and rng.exponential()) for _ in range(200)]
    gaps, services = np.array(visitors).T
    return queues.replay(gaps.cumsum()[services > 0], services[services > 0]).mean_wait


def ends(interval):
    return interval.low, interval.high


RIGHT = {
    "17.1": [[0.97, 1.04, 1.06]],
    "17.2": [lambda runs, deleted: np.mean([run[deleted:] for run in runs])],
    "17.3": [3.0],
    "17.4": [(14, 100)],
    "18.1": [[8.8, 15.2]],
    "18.2": [lambda x: np.percentile(x, [39, 61])],
    "18.3": [lambda x, k: [part.mean() for part in np.split(x, k)]],
    "18.4": [9 / 2],
    "18.5": [363],
    "19.1": [np.array([1, 0, 1, 0], bool)],
    "19.2": [estimation.paired, lambda x, y: tuple(stats.ttest_rel(x, y).confidence_interval())],
    "19.3": [shop(services_for_all=True), shop(services_for_all=False)],
    "19.4": [(0, 0.5, 1.1, 2.05, 2.2)],
    "19.5": [[-8.0, -6.0, 4.0]],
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
    "18.1": [
        ((9.77, 14.23), "1.96"),
        ((9.17, 14.83), "n − 1"),
        ((4.92, 19.08), "√n"),
        ((9.07, 14.93), "four degrees"),
    ],
    "18.2": [
        (lambda x: ends(estimation.mean_interval(x)), "hold the median"),
        (lambda x: np.percentile(x, [45, 55]), "hold the median"),
        (lambda x: np.percentile(x, [2.5, 97.5]), "ample"),
    ],
    "18.3": [
        (lambda x, k: x.reshape(-1, k).mean(axis=0), "neighbours"),
        (lambda x, k: x.reshape(-1, k).mean(axis=1), "number of batches"),
    ],
    "18.4": [(3.25, "lone customer"), (11.25, "mean total"), (53 / 12, "not ended")],
    "18.5": [(100, "1/√n"), (30, "what factor")],
    "19.1": [([True, True, True, False], "study B"), ([True, False, True, True], "study D")],
    "19.2": [
        (lambda x, y: estimation.paired(np.sort(x), np.sort(y)), "Sorting"),
        (estimation.unpaired, "independent"),
        (lambda x, y: estimation.paired(y, x), "x − y"),
    ],
    "19.3": [
        (out_of_step, "correlation of only"),
        (lambda balk, rng: (1 - balk) * shop(True)(balk, rng), "nothing else"),
        (shop(True, 2), "nothing else"),
    ],
    "19.4": [([0, 0.5, 0.7], "just become free")],
    "19.5": [((-12, -10, 4), "Average over"), ((8, 6, 4), "sizes"), ((-8, -6, 8), "interaction")],
}
