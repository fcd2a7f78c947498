"""The (s, S) stock, against Koenig and Law's exact costs."""

import numpy as np
import pytest

from coursekit.processes import inventory_cost, inventory_theory

COSTS = {(20, 40): 114.176, (20, 80): 112.742, (40, 60): 130.55, (40, 100): 130.699}


@pytest.mark.parametrize(("policy", "cost"), [*COSTS.items(), ((60, 100), 147.382)])
def test_the_published_costs(policy, cost):
    assert inventory_theory(*policy) == pytest.approx(cost, abs=0.0005)
    demands = np.random.default_rng(1).poisson(25, (50_000, 30))
    costs = inventory_cost(*policy, demands)
    assert costs.mean() == pytest.approx(cost, abs=0.08)
    assert inventory_cost(*policy, demands[7]) == costs[7]


def test_bad_input():
    with pytest.raises(ValueError, match="cannot be above high"):
        inventory_theory(40, 20)
    with pytest.raises(ValueError, match="at least 0"):
        inventory_cost(20, 40, [3, -1])


def test_each_run_may_have_its_own_policy():
    demands = np.random.default_rng(1).poisson(25, (3, 30))
    lows, highs = np.array([0, 20, 40]), np.array([10, 60, 40])
    each = [inventory_cost(*policy) for policy in zip(lows, highs, demands, strict=True)]
    assert inventory_cost(lows, highs, demands).tolist() == each
    with pytest.raises(ValueError, match="must be"):
        inventory_cost(lows, 30, demands)
    with pytest.raises(TypeError, match="integer"):
        inventory_cost(lows + 0.5, 60, demands)
