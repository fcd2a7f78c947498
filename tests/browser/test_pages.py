"""The exported book and slides, opened from the disk with the network cut."""

import contextlib
import io
import re
import shutil
import unicodedata
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output
from pypdf import PdfReader

from coursekit import cli
from tests.support.driving import FULLNESS, changes, serious_faults
from tests.support.sweeps import some_of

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


@pytest.mark.parametrize("name", some_of(CHAPTERS, every=7))
def test_a_chapter(site, reader, name):
    reader.goto((site / f"{name}.html").as_uri())
    widths = reader.eval_on_selector_all(
        "main > p .formula > svg", "all => all.map(m => m.getBoundingClientRect().width)"
    )
    assert min(widths) > 0
    prose = " ".join(reader.locator("main > p, main > ul, details p").all_text_contents())
    assert not re.search(r"\$|\\[a-z]", prose), "some mathematics is left as TeX"
    assert reader.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    descriptions = reader.evaluate("[...document.images].map(image => image.alt)")
    assert len(set(descriptions)) == len(descriptions)
    assert reader.locator("details:not([open]) > summary", has_text="Solution").count() >= 3
    assert reader.locator(".standalone").count() == reader.locator("figure:has(figcaption)").count()
    reader.set_viewport_size(PHONE)
    reader.wait_for_function(f"document.documentElement.scrollWidth <= {PHONE['width']}")


@pytest.mark.parametrize("name", some_of(CHAPTERS, every=14))
def test_a_chapter_is_accessible(site, reader, name):
    reader.goto((site / f"{name}.html").as_uri())
    look_in_daylight_and_on_a_dark_phone(reader)


@pytest.mark.parametrize("name", some_of(CHAPTERS, every=9))
def test_a_chapters_deck(site, reader, name):
    reader.goto((site / f"{name}.slides.html").as_uri())
    go_through_the_deck(reader, smallest_type=17)
    if name in CHAPTERS[::7]:  # axe has already seen the same cells on each chapter's page
        look_at_the_handout(reader)


@pytest.mark.parametrize("name", some_of(LECTURES, every=3))
def test_a_lecture_from_the_front_page(site, reader, name):
    reader.goto((site / "index.html").as_uri())
    reader.get_by_role("link", name=f"Lecture {int(name[:2])} · ").click()
    reader.wait_for_url(f"**/{name}.html#1")
    assert reader.locator(".standalone").count() >= 3
    go_through_the_deck(reader, smallest_type=26)
    look_at_the_handout(reader)


@pytest.mark.parametrize(
    "pattern",
    ["index", "specimen_exam", *some_of(["coursekit.queues", "glossary", "coursekit.*"], 3)],
)
def test_the_other_pages(site, reader, pattern):
    pages = list(site.glob(f"{pattern}.html"))
    assert pages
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


def test_the_search_puts_the_right_chapter_first(site, reader):
    reader.goto((site / "index.html").as_uri())

    def results(words):
        reader.get_by_role("searchbox").fill(words)
        reader.evaluate("search()")
        return reader.eval_on_selector_all(
            "#found a", "all => all.map(a => a.getAttribute('href'))"
        )

    first = {
        "05": ["chi square", "chi-square", "Chi squared", "chi2", "χ²", "chisquare test"],
        "09": ["alias", "alias method", "aliases"],
        "11": ["box muller", "Box-Müller"],
        "14": ["littles law", "Little’s Law", "mm1", "M/M/1", "utilization"],
        "17": ["warmup", "warm up"],
        "20": ["MCMC"],
        "22": ["call center", "erlang c"],
        "25": ["sobol", "quasi monte carlo"],
    }
    wanted = {words: chapter for chapter, searches in first.items() for words in searches}
    assert {words: results(words)[0][:2] for words in wanted} == wanted
    for usual, typed in [
        ("utilisation", "utilization"),
        ("neighbouring", "neighboring"),
        ("modelling", "modeling"),
        ("queueing", "queuing"),
        ("analyse", "analyze"),
        ("pre-emptive", "preemptive"),
        ("L'Écuyer", "lecuyer"),
        ("Bürkner", "burkner"),
    ]:
        assert results(typed)[0][:2] == results(usual)[0][:2], typed
    kinds = ["coursekit." in address for address in results("alias")]
    assert kinds == sorted(kinds)
    assert any(kinds)
    assert results("queues.mm1")[0] == "coursekit.queues.html#mm1"
    assert results("?!") == results("zzzz") == []


@pytest.mark.parametrize(
    ("lecture", "slide", "caption"),
    [
        (3, 12, "lie on 15 planes"),
        (8, 7, "mean 3.0 and variance 2.9"),
        (8, 13, "no steady state"),
        (8, 21, "4 unfinished"),
        (10, 10, "smallest with 0% deleted"),
    ],
)
def test_a_slide_shows_the_state_that_makes_its_point(site, reader, lecture, slide, caption):
    reader.goto(f"{(site / 'lectures' / LECTURES[lecture - 1]).as_uri()}.html#{slide}")
    assert caption in reader.locator(".current figcaption").inner_text()


def test_the_arrows_turn_a_cube_that_was_clicked_and_page_down_moves_on(site, reader):
    reader.goto(f"{(site / 'lectures' / LECTURES[2]).as_uri()}.html#12")
    cube = reader.locator(".current .coursekit-cloud")
    cube.get_by_text("Edge-on: the points in view lie on 15 planes.").wait_for()
    cube.locator("canvas").click()
    changes(reader, cube, lambda: reader.keyboard.press("ArrowRight"), "an arrow key")
    assert reader.url.endswith("#12")
    reader.keyboard.press("PageDown")
    reader.keyboard.press("ArrowLeft")
    assert reader.url.endswith("#12")
    reader.keyboard.press("PageDown")
    assert reader.url.endswith("#13")


def test_the_speakers_window_survives_a_reload_from_the_disk(site, reader):
    reader.goto(f"{(site / 'lectures' / LECTURES[2]).as_uri()}.html#12")
    with reader.expect_popup() as opened:
        reader.keyboard.press("s")
    notes = opened.value
    for window in (notes, reader, notes):
        window.reload()
        notes.get_by_text("Minute 34.").wait_for()
    notes.keyboard.press("PageDown")
    reader.wait_for_url("**#13")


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


def test_wide_and_long_output_is_not_cut_off_on_paper(browser, tmp_path):
    table = pd.DataFrame({f"variable_{n}": [n + 0.123456] for n in range(14)})
    outputs = [
        new_output("display_data", {"text/html": table.to_html()}),
        new_output("stream", text="".join(f"iteration {n}\n" for n in range(70))),
    ]
    notebook = new_notebook(cells=[new_code_cell("f()", outputs=[x]) for x in outputs])
    (tmp_path / "lectures").mkdir()
    for name in ("01_a.ipynb", "lectures/01_a.ipynb"):
        nbformat.write(notebook, tmp_path / name)
    export(tmp_path / "site", "--pdf", "--notebooks", tmp_path)
    for name in ("book.pdf", "lectures/01_a.pdf"):
        text = "".join(page.extract_text() for page in PdfReader(tmp_path / "site" / name).pages)
        assert ("13.123456" in text, "iteration 69" in text) == (True, True), name
        assert "does not fit" not in text


def test_the_book_and_a_handout_are_printed(browser, tmp_path):
    (tmp_path / "lectures").mkdir()
    for name in (CHAPTERS[3], CHAPTERS[9], f"lectures/{LECTURES[2]}"):
        shutil.copy(NOTEBOOKS / f"{name}.ipynb", tmp_path / f"{name}.ipynb")
    site = tmp_path / "my site é"
    export(site, "--pdf", "--notebooks", tmp_path)

    def sheets(name):
        return [page.extract_text() for page in PdfReader(site / name).pages]

    def squeezed(text):
        return "".join(unicodedata.normalize("NFKC", text).split())

    handout = list(map(squeezed, sheets(f"lectures/{LECTURES[2]}.pdf")))
    count = (site / "lectures" / f"{LECTURES[2]}.html").read_text("utf-8").count('class="slide"')
    assert len(handout) == -(-count // 4)
    assert "thepointslieon15planes.12" in handout[2]  # The caption is followed by the number.
    assert all("Lecture3·LatticesandRANDU" in sheet for sheet in handout)

    _, contents, *body = sheets("book.pdf")
    entries = re.findall(r"^(.+) (\d+)$", contents, re.MULTILINE)
    assert len(entries) >= 25
    book = PdfReader(site / "book.pdf")
    _, third, its_sections, ninth, _ = book.outline
    starts = {x.title: book.get_destination_page_number(x) + 1 for x in (third, ninth)}
    assert starts == {title: int(page) for title, page in entries if title[0].isdigit()}
    assert "What to remember" in [x.title for x in its_sections if not isinstance(x, list)]
    for title, page in entries:
        assert squeezed(title) in squeezed(body[int(page) - 3]), title
    for page, text in enumerate(body, 3):
        head = ninth.title if page >= starts[ninth.title] else third.title
        assert squeezed(head) in squeezed(text)
    assert "removed book.pdf" in export(site, "--no-solutions", "--notebooks", tmp_path)
