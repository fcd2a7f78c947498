"""Cutting a lecturer's own notebook into slides. tests/browser looks at the slides."""

import nbformat
import pytest
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from coursekit import CourseWarning
from coursekit.publishing._decks import deck
from coursekit.publishing._document import Document


def slides(folder, *cells):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(new_notebook(cells=cells), folder / "talk.ipynb")
    return BeautifulSoup(deck(Document(folder / "talk.ipynb")), "html.parser").select(".slide")


def words(slide):
    return " ".join(slide.div.get_text(" ").split())


def test_each_heading_begins_a_slide_wherever_it_is_in_its_cell(tmp_path):
    text = "# One\n\nA\n\n## Two\n\n```\n# a comment\n```\n\nThree\n-----\n\n<h2>Four</h2>"
    found = slides(tmp_path, new_code_cell("import math"), text, "B\n\n### Five")
    assert list(map(words, found)) == [
        "One A",
        "Two # a comment",
        "Three",
        "Four B",
        "Five",
    ]


def test_slide_types_overrule_headings(tmp_path):
    marked = {"slideshow": {"slide_type": "slide"}}
    cells = [new_markdown_cell(text, metadata=marked) for text in ("## One\n\n## Two", "More")]
    first, second = slides(tmp_path, *cells)
    assert words(first) == "One Two"
    assert second.select_one(".continues").get_text() == "Two (continued)"


@settings(max_examples=20)
@given(st.lists(st.tuples(st.booleans(), st.integers(1, 150)), min_size=1, max_size=12))
def test_a_long_section_is_continued_and_nothing_is_lost(tmp_path_factory, shape):
    blocks = [
        f"## title{i}" if is_heading else f"word{i} " * count
        for i, (is_heading, count) in enumerate(shape)
    ]
    found = slides(tmp_path_factory.mktemp("talk"), "# Talk", "\n\n".join(blocks))
    assert (
        " ".join(map(words, found)).split() == " ".join(["Talk", *blocks]).replace("#", "").split()
    )
    assert all(slide.select("h1, h2, .continues") for slide in found)
    assert max(len(words(slide)) for slide in found) <= 18 * 80


def test_no_link_replaces_the_deck(tmp_path):
    links = (
        "[a](glossary.ipynb#Seed) [b](../02_b.ipynb) [c](data.csv) [d](https://example.org) [e](#T)"
    )
    with pytest.warns(CourseWarning, match="the link to data.csv is plain text"):
        [slide] = slides(tmp_path, f"# T\n\n{links}")
    assert words(slide) == "T a b c d e"
    assert [(a["href"], a.get("target")) for a in slide("a")] == [
        ("https://example.org", "_blank"),
        ("#T", None),
    ]


def test_a_title_stays_text_in_the_handouts_running_head(tmp_path):
    [slide] = slides(tmp_path, '# a"; } `</style><script>` \\')
    assert len(slide.find_parent("html")("script")) == 2


def test_a_long_list_is_continued_with_its_numbers(tmp_path):
    found = slides(tmp_path, "## Steps\n\n" + "\n".join(f"{n}. step{n}" for n in range(3, 28)))
    assert [(x.ol["start"], x.li.get_text()) for x in found] == [
        ("3", "step3"),
        ("13", "step13"),
        ("23", "step23"),
    ]


@pytest.mark.parametrize(
    ("code", "is_shown"),
    [
        ("import numpy as np\n%matplotlib inline\n\nrng = np.random.default_rng(1)", False),
        ("from coursekit import classroom\nclassroom.projector()", False),
        ("import math\nprint(math.pi)", True),
        ("import matplotlib.pyplot as plt\n_ = plt.bar([1], [2])", True),
        ("import math\ndef f(x):\n    return x", True),
    ],
    ids=range(5),
)
def test_the_title_slide_does_not_show_the_setup(tmp_path, code, is_shown):
    assert ("import" in words(slides(tmp_path, "# T", new_code_cell(code))[0])) == is_shown


def test_a_skipped_cell_may_define_macros(tmp_path):
    skipped = {"slideshow": {"slide_type": "skip"}}
    macros = new_markdown_cell(r"$\newcommand{\half}{\frac{1}{2}}$", metadata=skipped)
    [slide] = slides(tmp_path, macros, r"# The $M/M/1$ queue" + "\n\n$\\half$")
    assert slide.mfrac.get_text() == "12"
    assert slide.find_parent("html").title.get_text() == "The M/M/1 queue"


def test_a_figure_is_shown_without_the_result_of_the_last_call(tmp_path):
    outputs = [
        new_output("stream", text="final value"),
        new_output("execute_result", {"text/plain": "Text(0.5, 0, 'step')"}),
        new_output("display_data", {"image/png": "AAAA", "text/plain": "<Figure>"}),
    ]
    [slide] = slides(tmp_path, new_code_cell("draw()", outputs=outputs, metadata={"alt": "A"}))
    assert (words(slide), len(slide("img"))) == ("final value", 1)
