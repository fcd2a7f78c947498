"""The exported book and slides, opened from the disk with the network cut."""

import re
from pathlib import Path

import pytest

from coursekit import cli

pytestmark = pytest.mark.browser

CHAPTERS = sorted(path.stem for path in (Path(__file__).parents[2] / "notebooks").glob("[0-9]*"))
STATE = """() => {
    const slide = document.querySelector("section.current > div");
    const spill = Math.max(slide.scrollHeight - slide.clientHeight, slide.scrollWidth -
    slide.clientWidth); return [spill, parseInt(slide.style.fontSize),
    Boolean(slide.innerText.trim() || slide.querySelector("img"))];
}"""


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    assert cli.main(["export", str(folder), "--slides"]) == 0
    return folder


@pytest.fixture
def reader(browser):
    page, faults = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.route(re.compile("^http"), lambda route: (faults.append(route.request.url), route.abort()))
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.close()
    assert not faults


def test_every_link_leads_to_a_page(site):
    for page in site.iterdir():
        for target in re.findall(r'<a href="(?!https?:)([^"#]+)', page.read_text(encoding="utf-8")):
            assert (site / target).exists(), (page.name, target)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_and_its_deck(site, reader, name):
    reader.goto((site / f"{name}.html").as_uri())
    assert reader.evaluate("document.documentElement.scrollWidth") <= 1280
    widths = reader.eval_on_selector_all(
        "main > p math", "all => all.map(m => m.getBoundingClientRect().width)"
    )
    assert min(widths) > 0
    prose = " ".join(reader.locator("main > p, main > ul, details p").all_text_contents())
    assert not re.search(r"\$|\\[a-z]", prose), "some mathematics is left as TeX"
    assert reader.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert reader.locator("details:not([open]) > summary", has_text="Solution").count() >= 3

    reader.goto((site / f"{name}.slides.html").as_uri())
    for number in range(reader.evaluate("slides.length")):
        reader.evaluate(f"show({number})")
        spill, type_size, has_content = reader.evaluate(STATE)
        assert (spill, type_size >= 17, has_content) == (0, True, True), (number + 1, type_size)


def test_the_keys_move_through_a_deck(site, reader):
    reader.goto((site / f"{CHAPTERS[0]}.slides.html").as_uri())
    reader.keyboard.press("ArrowRight")
    assert reader.url.endswith("#2")
    reader.keyboard.press("ArrowLeft")
    assert reader.url.endswith("#1")
