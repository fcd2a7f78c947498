"""Replications: their streams, their workers, their failures, and what is built on them."""

import os
import subprocess
import sys

import joblib
import nbclient
import nbformat
import numpy as np
import pytest
from scipy import stats

from coursekit import CourseWarning, _windows, estimation, generators, queues


def wait_model():
    return lambda rng: queues.mm1(0.8, 1, customers=100, rng=rng).mean_wait


def test_runs_are_independent_and_do_not_depend_on_n():
    u = estimation.replicate(lambda rng: rng.random(2), 20_000, seed=1)
    assert stats.kstest(u[:, 0], "uniform").pvalue > 1e-3
    assert abs(estimation.autocorrelations(u.ravel(), 4)[1:]).max() < 0.02
    assert (estimation.replicate(lambda rng: rng.random(2), 7, seed=1) == u[:7]).all()
    assert not np.isin(estimation.replicate(lambda rng: rng.random(), 100, seed=2), u).any()


@pytest.mark.parametrize(
    "seed", [lambda: 1, lambda: generators.named("mrg32k3a", 1), lambda: np.random.default_rng(1)]
)
def test_any_number_of_workers_gives_the_same_results(seed):
    alone = estimation.replicate(wait_model(), 50, seed())
    assert len(set(alone)) == 50
    assert (estimation.replicate(wait_model(), 50, seed(), jobs=2) == alone).all()


def test_workers_are_other_processes():
    assert os.getpid() not in estimation.replicate(lambda rng: os.getpid(), 8, 1, jobs=2)


def test_a_function_from_a_notebook_cell_reaches_the_workers():
    cells = [
        "from coursekit import estimation\nscale = 3\ndef model(rng):\n    return scale * "
        "rng.random()",
        "one, two = (estimation.replicate(model, 9, 1, jobs) for jobs in (1, 2))\nall(one == two)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
    nbclient.NotebookClient(notebook, timeout=120).execute()
    assert notebook.cells[1].outputs[-1].data["text/plain"] == "True"


@pytest.mark.skipif(
    _windows.IS_WINE,
    reason="Dask waits until Windows' clock gives five equal readings, which Wine's never does",
)
def test_it_runs_unchanged_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    wait = wait_model()

    def model(rng):
        return wait(rng), os.getpid()

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        distributed.Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        waits, processes = estimation.replicate(model, 400, seed=1).T
        assert set(processes) == set(client.run(os.getpid).values())
    assert (waits == estimation.replicate(wait, 400, seed=1)).all()


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failure_names_the_first_run_and_how_to_repeat_it(jobs):
    def model(rng):
        return 1 / int(rng.random() > 0.02)

    first = int(np.argmax(estimation.replicate(lambda rng: rng.random() <= 0.02, 500, seed=5)))
    with pytest.raises(estimation.ReplicationError, match="ZeroDivisionError") as caught:
        estimation.replicate(model, 500, seed=5, jobs=jobs)
    assert (caught.value.index, caught.value.results) == (first, [1] * first)
    assert f"replication_rng(seed=5, index={first})" in str(caught.value)
    assert "in model" in caught.value.__notes__[0]
    with pytest.raises(ZeroDivisionError):
        model(estimation.replication_rng(seed=5, index=first))


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_warnings_of_the_runs_are_summed_up(jobs):
    with pytest.warns(CourseWarning, match="5 of 5 runs.*only 3 values") as caught:
        found = estimation.replicate(
            lambda rng: estimation.mean_interval(rng.random(3), method="normal"), 5, 1, jobs
        )
    assert len(caught) == 1
    assert isinstance(found[4], estimation.Interval)


def test_results_of_unequal_shapes_are_kept():
    found = estimation.replicate(lambda rng: np.zeros(rng.integers(1, 9)), 6, seed=1)
    assert found.shape == (6,)
    assert len({len(x) for x in found}) > 1


@pytest.mark.parametrize(("pause", "shown"), [(0, False), (0.5, True)])
def test_progress_shows_only_on_long_work(pause, shown):
    code = "import time; from coursekit import estimation; "
    code += f"estimation.replicate(lambda rng: time.sleep({pause}) or 1, 6, seed=1)"
    environment = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert (b"/6" in done.stderr) == shown


def test_coverage_counts_each_side():
    def lopsided(rng):
        z = rng.normal()
        return z - stats.norm.ppf(0.9), z + stats.norm.ppf(0.98)

    found = estimation.coverage(lopsided, truth=0, n=5000, seed=1)
    assert (found.too_low, found.share, found.too_high) == pytest.approx(
        (0.02, 0.88, 0.1), abs=0.015
    )
    assert found.margin == pytest.approx(1.96 * (0.88 * 0.12 / 5000) ** 0.5, rel=0.1)
    assert found.median_half_width == pytest.approx((1.28155 + 2.05375) / 2, abs=1e-4)


def test_stopping_at_a_precision_keeps_its_coverage_and_uses_the_same_runs():
    def until(seed):
        return estimation.until_precise(lambda rng: rng.normal(10, 2), 0.04, seed, relative=True)

    found = estimation.coverage(until, truth=10, n=400, seed=1)
    assert found.share == pytest.approx(0.95, abs=0.035)
    assert np.mean([result.runs for result in found.intervals]) == pytest.approx(101, rel=0.1)
    x = estimation.replicate(lambda rng: rng.normal(10, 2), until(3).runs, seed=3)
    assert until(3).high == estimation.mean_interval(x).high


def test_a_rare_event_must_be_seen_and_an_ignored_rng_is_noticed():
    found = estimation.until_precise(lambda rng: rng.random() < 0.01, 0.1, seed=1)
    assert round(found.estimate * found.runs) >= 10
    with pytest.warns(CourseWarning, match="use the rng"):
        estimation.replicate(lambda rng: wait_model()(1), 5, seed=1)


def test_a_spent_budget_is_reported():
    with pytest.warns(CourseWarning, match=r"budget of 100 runs.*about [34]\d,000"):
        found = estimation.until_precise(lambda rng: rng.normal(), 0.01, seed=1, budget=100)
    assert (found.runs, found.reached) == (100, False)
    with pytest.warns(CourseWarning, match="same value"):
        assert estimation.until_precise(lambda rng: 0, 0.01, seed=1, budget=50).half_width == 0


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: estimation.replicate(3.0, 5, 1), "function of rng"),
        (lambda: estimation.replicate(id, 0, 1), "n must be at least 1"),
        (lambda: estimation.replicate(id, 5, None), "seed"),
        (lambda: estimation.replicate(id, 5, "1"), "seed"),
        (lambda: estimation.replicate(id, 5, 1, jobs=0), "jobs must be"),
        (lambda: estimation.replicate(lambda rng: None, 5, 1), "return missing"),
        (lambda: estimation.coverage(lambda rng: 3, 0, 5, 1), r"pair \(low, high\)"),
        (lambda: estimation.coverage(lambda rng: (2, 1), 0, 5, 1), "low ≤ high"),
        (lambda: estimation.until_precise(id, 5, 1, relative=True), "such as 0.05"),
        (lambda: estimation.until_precise(id, 1, 1, budget=10), "at least 30"),
        (lambda: estimation.until_precise(lambda rng: np.nan, 1, 1), "NaN"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError, estimation.ReplicationError), match=words):
        call()
