"""The exported book and slides, opened from the disk with the network cut."""

import contextlib
import io
import re
import shutil
from pathlib import Path

import pytest

from coursekit import cli
from tests.support.driving import FULLNESS, changes, serious_faults

# One worker takes them all, so that the book is exported once.
pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("book"), pytest.mark.timeout(900)]

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
CHAPTERS = sorted(path.stem for path in NOTEBOOKS.glob("[0-9]*"))
LECTURES = sorted(path.stem for path in NOTEBOOKS.glob("lectures/[0-9]*"))
PHONE = {"width": 360, "height": 740}


def export(*arguments):
    with contextlib.redirect_stderr(io.StringIO()) as notes:
        assert cli.main(["export", *map(str, arguments)]) == 0
    return notes.getvalue()


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    # So no link is dead, each formula is understood, and each figure has a description.
    assert export(folder, "--slides") == ""
    return folder


@pytest.fixture
def reader(browser):
    page, faults = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.route(re.compile("^http"), lambda route: (faults.append(route.request.url), route.abort()))
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.close()
    assert not faults


def look_in_daylight_and_on_a_dark_phone(reader):
    # axe is slow on highlighted code, and all folded code has the same style, so one fold will do.
    folds = "main details:not(.code), main details.code:not(details.code ~ *)"
    reader.eval_on_selector_all(folds, "folds => folds.forEach(fold => fold.open = true)")
    assert reader.evaluate("document.documentElement.scrollWidth") <= 1280
    assert serious_faults(reader) == []
    reader.set_viewport_size(PHONE)
    reader.emulate_media(color_scheme="dark")
    reader.wait_for_function(f"document.documentElement.scrollWidth <= {PHONE['width']}")
    assert serious_faults(reader, "color-contrast", "scrollable-region-focusable") == []


def go_through_the_deck(reader, smallest_type):
    for number in range(reader.evaluate("slides.length")):
        reader.evaluate(f"show({number})")
        spill, size, has_content = reader.evaluate(FULLNESS)
        assert (spill, size >= smallest_type, has_content) == (0, True, True), (number + 1, size)


def look_at_the_handout(reader):
    # axe looks only at what can be seen, and a handout shows every slide.
    reader.goto(reader.url.partition("#")[0] + "?handout")
    assert serious_faults(reader) == []


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter(site, reader, name):
    reader.goto((site / f"{name}.html").as_uri())
    widths = reader.eval_on_selector_all(
        "main > p math", "all => all.map(m => m.getBoundingClientRect().width)"
    )
    assert min(widths) > 0
    prose = " ".join(reader.locator("main > p, main > ul, details p").all_text_contents())
    assert not re.search(r"\$|\\[a-z]", prose), "some mathematics is left as TeX"
    assert reader.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    descriptions = reader.evaluate("[...document.images].map(image => image.alt)")
    assert len(set(descriptions)) == len(descriptions)
    assert reader.locator("details:not([open]) > summary", has_text="Solution").count() >= 3
    assert reader.locator(".standalone").count() == reader.locator("figure:has(figcaption)").count()
    look_in_daylight_and_on_a_dark_phone(reader)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapters_deck(site, reader, name):
    reader.goto((site / f"{name}.slides.html").as_uri())
    go_through_the_deck(reader, smallest_type=17)
    if name in CHAPTERS[::7]:  # axe has already seen the same cells on each chapter's page
        look_at_the_handout(reader)


@pytest.mark.parametrize("name", LECTURES)
def test_a_lecture_from_the_front_page(site, reader, name):
    reader.goto((site / "index.html").as_uri())
    reader.get_by_role("link", name=f"Lecture {int(name[:2])} · ").click()
    reader.wait_for_url(f"**/{name}.html#1")
    assert reader.locator(".standalone").count() >= 3
    go_through_the_deck(reader, smallest_type=26)
    look_at_the_handout(reader)


def test_the_other_pages(site, reader):
    pages = [path for path in site.glob("*.html") if not path.name[0].isdigit()]
    assert {"index", "glossary", "coursekit.queues"} <= {path.stem for path in pages}
    for path in pages:
        reader.set_viewport_size({"width": 1280, "height": 720})
        reader.emulate_media(color_scheme="light")
        reader.goto(path.as_uri())
        look_in_daylight_and_on_a_dark_phone(reader)


@pytest.mark.parametrize(
    ("words", "place"),
    [("Hull-Dobell", "Hull%E2%80%93Dobell"), ("steady_state_mean", "#steady_state_mean")],
)
def test_the_search_works_from_the_disk_and_the_keyboard(site, reader, words, place):
    reader.goto((site / "index.html").as_uri())
    reader.keyboard.type(f"/{words}")
    reader.locator("#found a").first.wait_for()
    assert serious_faults(reader) == []
    reader.keyboard.press("Enter")
    reader.wait_for_url(lambda url: place in url)
    assert reader.locator(":target").count() == 1


def test_the_cube_turns_a_film_plays_and_presets_switch(site, reader):
    reader.goto((site / "index.html").as_uri())
    reader.get_by_role("button", name="Edge-on").press("Enter")
    reader.get_by_text("lie on 15 planes.").wait_for()

    reader.goto((site / "16_disciplines_and_networks.html").as_uri())
    film = reader.locator(".coursekit-film")
    changes(reader, film, film.get_by_role("button", name="Play").click, "Play")

    reader.goto((site / "02_congruential_generators.html").as_uri())
    orbit = reader.locator(".standalone").first
    changes(reader, orbit, lambda: orbit.locator("button").last.press("Enter"), "a preset")


def test_a_students_own_run_plays_in_the_book(site, reader):
    reader.goto((site / "28_your_own_project.html").as_uri())
    film = reader.locator(".coursekit-film")
    assert film.get_by_role("img", name="An animation of one morning at the clinic").is_visible()
    changes(reader, film, film.get_by_role("button", name="Play").click, "Play")
    assert re.fullmatch(r"minute \d+", film.get_by_role("timer").inner_text())


def test_the_keys_move_through_a_deck(site, reader):
    reader.goto((site / f"{CHAPTERS[0]}.slides.html").as_uri())
    reader.keyboard.press("ArrowRight")
    assert reader.url.endswith("#2")
    reader.keyboard.press("ArrowLeft")
    assert reader.url.endswith("#1")


def test_the_book_and_a_handout_are_printed(browser, tmp_path):
    (tmp_path / "lectures").mkdir()
    for name in (CHAPTERS[9], f"lectures/{LECTURES[0]}"):
        shutil.copy(NOTEBOOKS / f"{name}.ipynb", tmp_path / f"{name}.ipynb")
    site = tmp_path / "my site é"
    export(site, "--pdf", "--notebooks", tmp_path)

    def sheets(name):
        return len(re.findall(rb"/Type /Page\b", (site / name).read_bytes()))

    count = (site / "lectures" / f"{LECTURES[0]}.html").read_text("utf-8").count('class="slide"')
    assert sheets(f"lectures/{LECTURES[0]}.pdf") == -(-count // 4)
    assert 10 <= sheets("book.pdf") <= 30
    assert "removed book.pdf" in export(site, "--no-solutions", "--notebooks", tmp_path)
