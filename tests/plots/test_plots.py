"""The figures hold the numbers that they claim to show."""

import numpy as np
import pytest

from coursekit import generators, lattice, plots, queues


@pytest.fixture
def ax():
    return plots.panels()[0]


def drawn_area(ax):
    paths = [path for collection in ax.collections for path in collection.get_paths()]
    return sum(np.ptp(path.vertices, axis=0).prod() for path in paths)


@pytest.mark.parametrize("by", ["time", "customer"])
@pytest.mark.parametrize("part", ["system", "line"])
@pytest.mark.parametrize("rate", [0.01, 8, 30])
def test_both_slicings_cover_the_area_of_littles_law(ax, by, part, rate):
    trace = queues.mm1(rate, 15, horizon=3, rng=1)
    plots.area(trace, by, part, ax=ax)
    assert drawn_area(ax) == pytest.approx(queues.littles_law(trace, part).area)


@pytest.mark.parametrize("discipline", ["fifo", "lifo-preemptive", "processor-sharing"])
def test_the_timeline_shows_each_sojourn_and_each_service(discipline):
    [ax] = plots.panels()
    trace = queues.replay([1, 2, 4], [4, 2, 1], discipline=discipline)
    plots.timeline(trace, ax=ax)
    sojourns, services = (
        sum(path.get_extents().size.prod() for path in bars.get_paths()) for bars in ax.collections
    )
    assert (sojourns, services) == pytest.approx((0.7 * trace.sojourns.sum(), 0.7 * 7))


def test_a_long_path_keeps_its_highest_peak(ax):
    trace = queues.mm1(14, 15, horizon=5000, rng=1)
    plots.population(trace, ax=ax)
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == trace.path()[1].max()


def test_theory_and_simulation_keep_their_styles(ax):
    plots.population(queues.mm1(8, 15, horizon=12, rng=1), queues.theory.mm1(8, 15), ax=ax)
    simulated, exact = ax.lines
    assert simulated.get_color() == plots.SIMULATION["color"]
    assert (exact.get_linestyle(), exact.get_ydata()[0]) == ("--", pytest.approx(8 / 7))


def test_each_point_lies_on_a_drawn_line(ax):
    points = lattice.tuples(generators.LCG(12, 0, 31, seed=1).random(31), 2)
    plots.lines(points, (2, 5), ax=ax)
    ends = np.array(ax.collections[0].get_segments())
    np.testing.assert_allclose(ends @ (2, 5), np.repeat(np.arange(1, 7), 2).reshape(6, 2))


def test_randus_planes_are_numbered_edge_on(ax):
    points = lattice.tuples(generators.named("randu", 1).random(10_000), 3)
    plots.cloud(points, edge_on_to=(9, -6, 1), ax=ax)
    assert [text.get_text() for text in ax.texts] == [str(n) for n in range(1, 16)]
    assert len(set(ax.lines[0].get_xdata().round(9))) == 15


def test_bit_planes_put_the_lowest_bit_at_the_bottom(ax):
    plots.bit_planes([1, 6], bits=3, ax=ax)
    assert (ax.images[0].get_array().tolist(), ax.images[0].origin) == (
        [[1, 0], [0, 1], [0, 1]],
        "lower",
    )


def test_the_switches_show_their_shares(ax):
    plots.switch_network([2, 2, 2, 0], ax=ax)
    shares = [text.get_text() for text in ax.texts if "%" in text.get_text()]
    assert shares == ["25.0%", "0.0%", "75.0%", "0.0%"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: plots.histogram([5, 7]), "u must lie between 0 and 1"),
        (lambda: plots.pairs([5, 7]), "u must lie between 0 and 1"),
        (lambda: plots.sequence([]), "values is empty"),
        (lambda: plots.sequence([1], ax=plots.panels(2)), "ax must be one"),
        (lambda: plots.clock([12], m=10), "states"),
        (lambda: plots.switch_network([4]), "routes"),
        (lambda: plots.timeline(queues.mm1(1, 2, customers=5000, rng=1)), "at most 2,000"),
        (lambda: plots.area(queues.replay([0], [1], servers=2)), "one server"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
