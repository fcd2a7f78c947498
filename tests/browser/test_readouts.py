"""The number beside a slider is the number that is used, whatever is typed into it."""

import pytest

from tests.support.driving import eventually, open_and_run

pytestmark = [pytest.mark.browser, pytest.mark.timeout(900)]

SOURCE = """
import math
from coursekit import explore
controls = {
    "x": explore.Slider("x", -1, 4, 0.025, step=0.025),
    "n": explore.Slider("n", 0, 2000, 1),
    "size": explore.Scale("size", [0.5, 100, 1000, 30_000], 100),
}
presets = {"between steps": {"x": math.pi}, "on a step": {"x": 0.3}}
explore.Explorer(lambda ax, x, n, size: f"{x} {n} {size}", controls, presets=presets)"""

# The slider, what is typed, the key that ends it, the values used, the readouts, and the advice.
ENTRIES = [
    (0, "0,2", "Enter", "0.2 1 100", "0.200 1 100", ""),
    (0, "-1/2", "Tab", "-0.5 1 100", "−0.500 1 100", ""),
    (0, "1x", "Tab", "-0.5 1 100", "−0.500 1 100", "“1x” is not a number"),
    (0, "0.033", "Enter", "0.025 1 100", "0.025 1 100", "from -1 to 4 in steps of 0.025"),
    (0, "7", "Tab", "4.0 1 100", "4.000 1 100", "nearest to 7."),
    (1, "1 000", "Enter", "4.0 1000 100", "4.000 1000 100", ""),
    (1, "1,500", "Enter", "4.0 1000 100", "4.000 1000 100", "could mean 1500 or 1.500"),
    (2, "1,000", "Enter", "4.0 1000 1000", "4.000 1000 1,000", ""),
    (2, "3e4", "Tab", "4.0 1000 30000", "4.000 1000 30,000", ""),
    (2, "0,4", "Enter", "4.0 1000 0.5", "4.000 1000 0.5", "only the values 0.5; 100; 1,000;"),
    (2, "", "Enter", "4.0 1000 0.5", "4.000 1000 0.5", "Nothing was typed"),
]


def test_typed_numbers_and_presets(page, server):
    explorer = open_and_run(page, server, "readouts.ipynb", SOURCE)
    page.locator("[data-state=live]").wait_for()
    readouts = explorer.locator(".widget-readout")

    def expect(used, shown, advice=""):
        def agrees():
            caption = explorer.locator(".coursekit-caption").inner_text().strip()
            line = explorer.locator(".coursekit-advice").inner_text()
            has_advice = advice in line if advice else not line
            return has_advice and (caption, " ".join(readouts.all_inner_texts())) == (used, shown)

        eventually(page, agrees, (used, shown, advice))

    expect("0.025 1 100", "0.025 1 100")
    for slider, typed, key, *result in ENTRIES:
        readouts.nth(slider).fill(typed)
        readouts.nth(slider).press(key)
        expect(*result)

    pi = ("3.141592653589793 1000 0.5", "3.14159 1000 0.5")
    for preset, result in [
        ("between steps", pi),
        ("on a step", ("0.3 1000 0.5", "0.300 1000 0.5")),
        ("between steps", pi),
    ]:
        explorer.get_by_role("button", name=preset).click()
        expect(*result)
        page.wait_for_timeout(1500)  # time enough for the browser to move the slider to a step
        expect(*result)
    explorer.locator(".noUi-handle").first.press("ArrowRight")
    expect("3.15 1000 0.5", "3.150 1000 0.5")
