"""M/M/1 at load 0.9, as the users of SimPy and of Ciw would write it."""

import random
import statistics
from collections.abc import Generator

import ciw
import simpy

ARRIVAL_RATE, SERVICE_RATE = 0.9, 1.0


def with_simpy(customers: int, seed: int) -> float:
    """Return the mean wait from the usual SimPy model: a process for each customer."""
    rng, waits = random.Random(seed), []
    env = simpy.Environment()
    server = simpy.Resource(env, capacity=1)

    def customer() -> Generator[simpy.Event, None, None]:
        arrival = env.now
        with server.request() as turn:
            yield turn
            waits.append(env.now - arrival)
            yield env.timeout(rng.expovariate(SERVICE_RATE))

    def door() -> Generator[simpy.Event, None, None]:
        for _ in range(customers):
            yield env.timeout(rng.expovariate(ARRIVAL_RATE))
            env.process(customer())

    env.process(door())
    env.run()
    return statistics.fmean(waits)


def with_ciw(customers: int, seed: int) -> float:
    """Return the mean wait from Ciw."""
    ciw.seed(seed)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(ARRIVAL_RATE)],
        service_distributions=[ciw.dists.Exponential(SERVICE_RATE)],
        number_of_servers=[1],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(customers)
    return statistics.fmean(record.waiting_time for record in simulation.get_all_records())
