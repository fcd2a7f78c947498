"""What is remembered between redraws never shows in the picture."""

import io
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from scipy.ndimage import maximum_filter

from coursekit import explore
from coursekit.explore._chapters import ch18_confidence_intervals
from coursekit.explore._frame.fast_matplotlib import QuickAxes, QuickCanvas, quickest_classes
from coursekit.explore._frame.screen import to_png


def draw(ax, fancy):
    ax.plot([1, 20, 300], label="gyp")
    ax.set(xlabel="Équation (µs)", ylabel="height, λ", title="A title")
    ax.legend()
    if fancy:
        ax.set_yscale("log")
        ax.set_xticks([0, 1, 2], list("abc"), rotation=40, color="red")
        ax.grid()


def test_one_settings_style_does_not_outlive_it():
    explorer = explore.Explorer(draw, {"fancy": explore.Slider("fancy", 0, 1, 0)})
    first = explorer.png()
    explorer.set(fancy=1)
    explorer.set(fancy=0)
    assert explorer.png() == first


def test_stamped_text_is_within_a_pixel_of_matplotlibs():
    figure, file = Figure(figsize=(5, 3), layout="constrained"), io.BytesIO()
    draw(figure.subplots(), fancy=False)
    figure.savefig(file)
    theirs, ours = (
        255 - np.array(Image.open(png).convert("L"), int)
        for png in (file, io.BytesIO(to_png(figure)))
    )
    for one, other in [(ours, theirs), (theirs, ours)]:
        assert (maximum_filter(other, 3)[one > 200] > 60).all()


SHOW_AN_EXPLORER = """
from coursekit import explore
explorer = explore.orbit()
first, _ = explorer.png(), explorer.set(steps=1)
assert explorer.error is None and explorer.png() != first, explorer.message
"""


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["_update_ticks", "_init_axis", "_autotitlepos"])
def test_a_matplotlib_without_a_private_name_still_draws(tmp_path, name):
    installed = Path(matplotlib.__file__).parent
    copy = tmp_path / "matplotlib"
    shutil.copytree(installed, copy, ignore=shutil.ignore_patterns("tests"))
    for file in copy.rglob("*.py"):
        if name.encode() in (source := file.read_bytes()):
            file.write_bytes(source.replace(name.encode(), b"_renamed"))
    subprocess.run([sys.executable, "-c", SHOW_AN_EXPLORER], cwd=tmp_path, check=True)
    shutil.rmtree(copy)


def test_this_matplotlib_gets_the_quick_classes():
    assert quickest_classes() == (QuickAxes, QuickCanvas)


def test_slow_work_shows_its_progress():
    explorer, shown = explore.batches(customers=3000), []
    explorer._caption.observe(lambda change: shown.append(change.new), "value")
    ch18_confidence_intervals._coverages.cache_clear()
    explorer.set(load=0.5)
    assert "Simulating 200 runs… 80%" in shown[-2]
    assert "The coverage is" in shown[-1]
