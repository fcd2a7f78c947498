"""Right and wrong answers for chapter 19."""

import math

import numpy as np
from scipy import stats

from coursekit import estimation, queues


def shop(services_for_all, rate=1):
    def day(balk, rng):
        for_arrivals, for_moods, for_services = rng.spawn(3)
        arrivals, stays = (
            for_arrivals.exponential(rate, 200).cumsum(),
            for_moods.random(200) >= balk,
        )
        services = for_services.exponential(size=200)
        kept = services[stays] if services_for_all else services[: stays.sum()]
        return queues.replay(arrivals[stays], kept).mean_wait

    return day


def out_of_step(balk, rng):
    visitors = [(rng.exponential(), rng.random() >= balk and rng.exponential()) for _ in range(200)]
    interarrivals, services = np.array(visitors).T
    return queues.replay(interarrivals.cumsum()[services > 0], services[services > 0]).mean_wait


def only_arrivals_in_step(balk, rng):
    """Use one stream for both balking and service, which gives a correlation of about 0.83."""
    for_arrivals, for_the_rest = rng.spawn(2)
    uniforms = iter(for_the_rest.random(400).tolist())
    free_at, waits = 0.0, []
    for clock in for_arrivals.exponential(size=200).cumsum().tolist():
        if next(uniforms) >= balk:
            waits.append(max(0.0, free_at - clock))
            free_at = clock + waits[-1] - math.log(1 - next(uniforms))
    return sum(waits) / len(waits)


def with_numpys_default_variance(x, y):
    return stats.t.interval(0.95, len(x) - 1, np.mean(x - y), np.std(x - y) / np.sqrt(len(x)))


RIGHT = {
    "19.1": [
        [1, 0, 1, 0],
        {"A": True, "B": False, "C": True, "D": False},
        np.array([1, 0, 1, 0], bool),
    ],
    "19.2": [estimation.paired, lambda x, y: tuple(stats.ttest_rel(x, y).confidence_interval())],
    "19.3": [shop(services_for_all=True), shop(services_for_all=False)],
    "19.4": [(0, 0.5, 1.1, 2.05, 2.2)],
    "19.5": [[-8.0, -6.0, 4.0]],
}


WRONG = {
    "19.1": [([True, True, True, False], "study B"), ([True, False, True, True], "study D")],
    "19.2": [
        (lambda x, y: estimation.paired(np.sort(x), np.sort(y)), "Sorting"),
        (estimation.unpaired, "independent"),
        (lambda x, y: estimation.paired(y, x), "x − y"),
        (lambda x, y: estimation.paired(x, y, confidence=0.9), "90% interval"),
        (with_numpys_default_variance, "ddof=1"),
    ],
    "19.3": [
        (out_of_step, "correlation of only"),
        (only_arrivals_in_step, "correlation of only"),
        (lambda balk, rng: shop(True)(balk, np.random.default_rng(1)), "fixed seed"),
        (lambda balk, rng: (1 - balk) * shop(True)(balk, rng), "same model"),
        (shop(True, 2), "same model"),
    ],
    "19.4": [([0, 0.5, 0.7], "smaller system is empty")],
    "19.5": [
        ((-12, -10, 4), "all four rows"),
        ((8, 6, 4), "signs are wrong"),
        ((-6, -8, 4), "cache first"),
        ((-16, -12, 8), "sums"),
        ((-4, -3, 2), "half as large"),
        ((-8, -6, 8), "not their sums"),
        ((-8, -6, -4), "signs are equal"),
        ((-8, -5, 4), "effect of the disk is not right"),
    ],
}
