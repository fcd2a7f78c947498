"""Right and wrong answers for chapter 16."""

from coursekit import queues, variates


def completed(rate):
    def run(back, horizon, rng):
        gaps = variates.Exponential(rate(back))
        desk = queues.Station(variates.Exponential(2), interarrival=gaps, routing={0: back})
        return queues.simulate_network({0: desk}, horizon=horizon, rng=rng).stations[0].finished

    return run


RIGHT = {
    "16.1": [(9.0, 8.0, 7.0)],
    "16.2": [lambda job: (job.remaining**2, job.number)],
    "16.3": [[4, 4, 1.67]],
    "16.4": [lambda customer, present: {min(["right", "left"], key=present.get): 1}],
    "16.5": [completed(lambda back: 0.5)],
}


WRONG = {
    "16.1": [
        ([5, 8, 9], "FIFO"),
        ([9, 8, 5], "before C has arrived"),
        ([7, 8, 9], "in the order A, B, C"),
        ([9, 7, 4], "sojourns"),
        ([9, 6, 5], "Customer B"),
    ],
    "16.2": [
        (lambda job: job.service, "almost finished"),
        (lambda job: job.number, "soonest"),
        (lambda job: -job.remaining, "the sign"),
    ],
    "16.3": [
        ((3.75, 3.75, 1), "more than once"),
        ((4, 3, 1), "bench is right"),
        ((4, 4, 1.25), "one pass"),
        ((4, 4, 5), "mean number of machines"),
    ],
    "16.4": [
        (lambda c, present: "left", "longer line"),
        (lambda c, p: min(p, key=p.get), "door"),
        # This compares only the customers who are waiting.
        (lambda c, p: "left" if max(p["left"], 1) < max(p["right"], 1) else "right", "With 0 at"),
    ],
    "16.5": [
        (completed(lambda back: 0.5 + 4 * back), "from outside"),
        (lambda _, *rest: completed(lambda back: 0.5)(0, *rest), "every service"),
        (lambda back, horizon, rng: 0.5 * horizon / (1 - back), "every time"),
        (lambda back, horizon, rng: rng.poisson(0.5 * horizon / (1 - back)), "distribution"),
    ],
}
