"""Fits against SciPy's, p-values against their own meaning, and real traces."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from coursekit import cli, data, explore, queues
from coursekit._checks import collected_warnings
from coursekit.data._fitting.fits import _tested
from coursekit.data._fitting.rounding import rounding_of

TRUTHS = {
    "gamma": stats.gamma(2.5, scale=3),
    "Weibull": stats.weibull_min(0.6, scale=3),
    "lognormal": stats.lognorm(0.9, scale=3),
    "Pareto": stats.pareto(2.5, scale=3),
}


def fit_and_remarks(x):
    with collected_warnings() as remarks:
        return data.fit(x, rng=1, resamples=99), " ".join(remarks)


@pytest.mark.parametrize("name", TRUTHS)
def test_the_true_family_wins_with_scipys_estimates(name):
    x = TRUTHS[name].rvs(1500, random_state=1)
    family = TRUTHS[name].dist
    theirs, ours = family(*family.fit(x, floc=0)), fit_and_remarks(x)[0][0]
    assert ours.name == name
    assert ours.law.cdf(x) == pytest.approx(theirs.cdf(x), abs=1e-4)
    assert ours.aic == pytest.approx(4 - 2 * theirs.logpdf(x).sum(), abs=1e-3)
    assert ours.distance == pytest.approx(stats.kstest(x, theirs.cdf).statistic, abs=1e-4)


@pytest.mark.parametrize(("name", "decimals"), [*((name, 12) for name in TRUTHS), ("gamma", 0)])
def test_pvalues_are_uniform_when_the_family_is_right(name, decimals):
    # The usual Kolmogorov–Smirnov table would give a mean near 0.8.
    rng, found = np.random.default_rng(1), []
    for x in TRUTHS[name].rvs((120, 60), random_state=rng).round(decimals):
        rounding = rounding_of(x)
        x = rounding.spread(x, rng)
        found.append(_tested(name, x, x, rounding, 19, rng).pvalue)
    assert np.mean(found) == pytest.approx(0.525, abs=3.3 * 0.29 / 120**0.5)


@pytest.mark.parametrize("test", [data.steadiness, data.independence])
def test_the_diagnoses_are_calibrated_under_a_heavy_tail(test):
    samples = np.random.default_rng(1).pareto(1.1, (500, 300))
    assert stats.kstest([test(x).pvalue for x in samples], "uniform").pvalue > 0.001


def test_it_says_what_is_wrong_with_a_sample():
    rng = np.random.default_rng(1)
    x = rng.exponential(size=1000)
    assert fit_and_remarks(x)[1] == ""
    humps, remarks = fit_and_remarks(x + 20 * (rng.random(1000) < 0.5))
    assert (humps.best.name, remarks[:16]) == ("empirical", "none of the five")
    assert "rate is not steady" in fit_and_remarks(x * np.linspace(1, 3, 1000))[1]
    assert "correlated" in fit_and_remarks(x[1:] + x[:-1])[1]
    assert "fit their differences" in fit_and_remarks(x.cumsum())[1]


def test_every_fitted_law_goes_into_a_queue():
    found, _ = fit_and_remarks(np.random.default_rng(1).gamma(4, 0.1, 300))
    for fit in (found[name] for name in ("exponential", "gamma", "lognormal", "empirical")):
        trace = queues.simulate(found["exponential"].law, fit.law, 2, customers=20_000, rng=1)
        assert trace.services.mean() == pytest.approx(fit.law.mean, rel=0.03)


@pytest.mark.parametrize(
    ("x", "message"),
    [([1, 2], "at least 20"), ([3] * 30, "Constant"), ([1, -1] * 20, r"x\[1\] is -1")],
)
def test_bad_samples(x, message):
    with pytest.raises(ValueError, match=message):
        data.fit(x, rng=1)


def test_the_public_traces(traces):
    stamps = data.read_column(traces / "azure_llm_2023_code.csv", "timestamp")
    assert stamps[1] == pytest.approx(0.052, abs=1e-9)
    assert "rate is not steady" in fit_and_remarks(np.diff(stamps))[1]
    packets = data.read_column(traces / "bellcore_paug89_interarrivals.csv")
    assert all(word in fit_and_remarks(packets)[1] for word in ("correlated", "none of the five"))
    gaps = np.diff(data.read_column(traces / "tylers_grill_arrivals.csv"))
    found, remarks = fit_and_remarks(gaps)
    assert ((gaps == 0).sum(), found.resolution, "not steady" in remarks) == (93, 1, True)


def assert_one_fifo_worker(path):
    arrival, start, finish = (data.read_column(path, n) for n in ("arrival", "start", "finish"))
    assert (np.diff(arrival) >= 0).all()
    assert (start >= np.maximum(arrival, np.append(0, finish[:-1]))).all()
    assert (finish > start).all()
    assert "/" not in path.read_text()


def test_the_shipped_log():
    assert_one_fifo_worker(data.worker_log())


def test_recording_a_log_never_overwrites_one(tmp_path, capsys):
    command = ["record", str(path := tmp_path / "mine.csv"), "--requests", "30"]
    assert cli.main(command) == 0
    assert_one_fifo_worker(path)
    before = path.read_bytes()
    assert cli.main(command) == 1
    assert "exists" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_a_failed_write_leaves_no_log_and_does_not_block_the_next(tmp_path, monkeypatch):
    def disk_full(_descriptor):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", disk_full)
        assert cli.main(["record", str(tmp_path / "mine.csv"), "--requests", "10"]) == 1
    assert os.listdir(tmp_path) == []


def test_a_recording_that_is_killed_leaves_nothing(tmp_path):
    # As at a hang-up or a power cut, no clean-up code gets to run.
    code = "import os; from coursekit.data import _recording as r; "
    code += "r._measure = lambda *_: os._exit(9); r.record_log('mine.csv', 1, 10)"
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 9
    assert os.listdir(tmp_path) == []


def test_a_file_that_appears_during_a_recording_is_kept(tmp_path, monkeypatch):
    path = tmp_path / "mine.csv"
    monkeypatch.setattr(data._recording, "_measure", lambda *_: [][: path.write_text("mine")])
    with pytest.raises(FileExistsError):
        data.record_log(path, 1, 10)
    assert path.read_text() == "mine"


def upload(explorer, name, text):
    button, content = explorer._controls["file"].widget, text.encode()
    button.receive(button, {"name": name, "size": len(content)}, [memoryview(content)])


def test_the_explorer_takes_an_upload_and_asks_what_it_must():
    explorer = explore.own_file()
    cells = [f"{1 + x:.3f}".replace(".", ",") for x in np.random.default_rng(1).random(40)]
    upload(explorer, "<b>$x$.csv", "<i>$^$\n" + "\n".join(cells))
    asked = explorer._controls["decimal"].widget
    assert "Set “decimal mark” to “comma” or “point”" in explorer.message
    assert asked.layout.display is None
    explorer.set(decimal="',' (a comma)")
    assert explorer.message.startswith("<b>$x$.csv: 40 values, with mean 1.5")
    assert "<b>" not in explorer._caption.value
    upload(explorer, "empty.csv", "")
    assert "no values" in explorer.message
    assert asked.layout.display == "none"


def verdict(x):
    found, remarks = fit_and_remarks(x)
    return found.best.name, [fit.name for fit in found], "none of" in remarks


MINUTES = stats.gamma(3, scale=2).rvs(600, random_state=1).round()


@pytest.mark.parametrize("decimals", [3, 4, 6, 17])
def test_minutes_saved_as_hours_get_the_same_verdict(decimals):
    hours = (MINUTES / 60).round(decimals)
    assert rounding_of(hours).step == pytest.approx(1 / 60, rel=1e-3)
    assert verdict(hours)[0] == verdict(MINUTES)[0] == "gamma"


def test_midpoints_have_the_step_of_their_classes():
    found, _ = fit_and_remarks(
        stats.weibull_min(2, scale=2).rvs(600, random_state=1) // 0.5 / 2 + 0.25
    )
    assert (found.resolution, found.best.name) == (0.5, "Weibull")
    assert rounding_of(np.array([2.0, 7, 7, 12, 22, 27])) == (5, 2)


def test_differences_of_unix_times_keep_their_step():
    stamps = 1.7e9 + np.random.default_rng(1).exponential(0.05, 500).round(3).cumsum()
    assert rounding_of(np.diff(stamps)).step == pytest.approx(0.001, rel=1e-4)


@settings(max_examples=200)
@given(
    st.lists(st.integers(0, 3000), min_size=19, max_size=60).filter(lambda n: len(set(n)) > 6),
    st.floats(1e-6, 1e6),
)
def test_the_step_is_the_greatest_common_divisor_in_any_unit(counts, unit):
    whole = np.array([0, *counts])
    assert rounding_of(whole * unit).step == pytest.approx(np.gcd.reduce(whole) * unit, rel=1e-9)


@settings(max_examples=10)
@given(
    st.sampled_from(list(TRUTHS)),
    st.sampled_from([0, 1, 15]),
    st.sampled_from([1 / 60, 1 / 86_400, 2.54, 1000]) | st.floats(1e-9, 1e9),
)
def test_the_verdict_does_not_depend_on_the_unit(name, decimals, unit):
    x = TRUTHS[name].rvs(80, random_state=1).round(decimals)
    assert verdict(x * unit) == verdict(x)


@pytest.mark.sweep
def test_the_best_law_is_the_same_for_every_rng_or_is_said_to_be_close():
    rng = np.random.default_rng(1)
    samples = [np.diff(data.read_column(data.worker_log(), "arrival"))]
    samples += [rng.exponential(3, 200).round() for _ in range(3)]
    samples += [rng.gamma(4, 1, 200) + rng.uniform(0, 2, 200) for _ in range(3)]
    for x in samples:
        sure = set()
        for seed in range(1, 9):
            with collected_warnings() as remarks:
                best = data.fit(x, rng=seed).best.name
            sure |= set() if "is close" in " ".join(remarks) else {best}
        assert len(sure) <= 1


@pytest.mark.parametrize("family", data.FAMILIES)
def test_one_family_is_fitted_as_scipy_fits_it(family):
    peer = TRUTHS[family].dist if family != "exponential" else stats.expon
    x = np.random.default_rng(1).gamma(3, 2, 500)
    assert data.fit_family(x, family).cdf(x) == pytest.approx(
        peer.cdf(x, *peer.fit(x, floc=0)), abs=1e-4
    )
    for unfit in ([0, 1, 2], [3, 3, 3]):
        with pytest.raises(ValueError, match="above 0, and not all the same"):
            data.fit_family(unfit, family)
