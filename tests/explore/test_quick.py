"""What is remembered between redraws never shows in the picture."""

import io

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy.ndimage import maximum_filter

from coursekit import explore
from coursekit.explore._screen import to_png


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


def test_slow_work_shows_its_progress():
    explorer, shown = explore.batches(customers=3000), []
    explorer._caption.observe(lambda change: shown.append(change.new), "value")
    explore._intervals._coverages.cache_clear()
    explorer.set(load=0.5)
    assert "Simulating 200 runs… 80%" in shown[-2]
    assert "The coverage is" in shown[-1]
