"""From arrival dates and service times to a trace, by the quickest way that the rules allow."""

import math

from coursekit import _checks
from coursekit._types import Floats
from coursekit.events import Simulator
from coursekit.queues._fifo import run_fifo
from coursekit.queues._servers import ARRIVAL, MOST_TURNS, make_desk, require_few_turns
from coursekit.queues._station import Rules
from coursekit.queues._trace import Trace

MOST_VISITS = 10**7  # through the event simulator: a minute or so, and under 2 GB


def run(arrivals: Floats, services: Floats, horizon: float | None, rules: Rules) -> Trace:
    """Serve these customers, and stop watching at ``horizon`` if there is one."""
    if rules.name == "fifo":
        return run_fifo(arrivals, services, horizon, rules.servers, rules.capacity)
    _checks.integer("for this discipline, the number of customers", len(arrivals), high=MOST_VISITS)
    if rules.quantum:
        certain = services[: rules.capacity].sum()  # at least these are let in
        work = min(certain, rules.servers * (horizon or math.inf))
        require_few_turns(work / rules.quantum - len(services), rules.quantum)
    sim = Simulator(max_ties=2 * len(arrivals) + MOST_TURNS)
    desk, dates, demands = make_desk(sim, rules), iter(arrivals.tolist()), iter(services.tolist())

    def arrive() -> None:
        desk.arrive(next(demands))
        expect_next()

    def expect_next() -> None:
        if (date := next(dates, None)) is not None:
            sim.schedule_at(date, arrive, priority=ARRIVAL)

    expect_next()
    sim.run(horizon, max_events=10**18)
    return desk.trace()
