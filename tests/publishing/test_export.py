"""`coursekit export`, on a small course. The whole one is opened in tests/browser."""

import asyncio
import base64
import contextlib
import io
import json
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

from coursekit import cli, queues
from coursekit._typesetting.pdf import Printer
from coursekit.publishing._document import Document
from coursekit.publishing._explorers import read_call
from coursekit.publishing._pages import page_of
from coursekit.publishing._paper import for_paper


@pytest.fixture
def export(tmp_path):
    printed = [new_output("stream", text="<script>1</script>")]
    cells = [
        new_markdown_cell("# A <b> title\n\nIf $a < b$, see [this](01_a.ipynb)."),
        new_code_cell("print(text)", outputs=printed),
        new_code_cell('check("21.4", ...)'),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "01_a.ipynb")
    return lambda *more: cli.main(["export", str(tmp_path), f"--notebooks={tmp_path}", *more])


def test_a_page_has_its_mathematics_links_and_solutions(export, tmp_path):
    assert export() == 0
    page = (tmp_path / "01_a.html").read_text(encoding="utf-8")
    for part in ["<math", '"01_a.html">this', "<summary>Solution", "<title>A &lt;b&gt; title"]:
        assert part in page
    assert "&lt;script&gt;1" in page
    assert export("--no-solutions", "--slides") == 0
    for name in ("01_a.html", "01_a.slides.html"):
        assert "Solution" not in (tmp_path / name).read_text(encoding="utf-8")


def test_no_solution_is_left_in_an_earlier_deck(export, tmp_path):
    export("--slides")
    export("--no-solutions")
    assert "Solution" not in (tmp_path / "01_a.slides.html").read_text(encoding="utf-8")


def test_somebody_elses_page_stops_it_before_anything_is_written(export, tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert export() == 1
    assert "index.html was not made by" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.glob("*.html")] == ["mine"]


def test_a_damaged_notebook_is_named(export, tmp_path, capsys):
    (tmp_path / "02_b.ipynb").write_text("{")
    assert export() == 1
    assert "02_b.ipynb: not a notebook" in capsys.readouterr().err


def test_the_glossary_gets_a_page_that_links_can_point_into(export, tmp_path):
    entry = nbformat.v4.new_markdown_cell("### Little's law")
    nbformat.write(nbformat.v4.new_notebook(cells=[entry]), tmp_path / "glossary.ipynb")
    assert export("--slides") == 0
    assert 'id="Little\'s-law"' in (tmp_path / "glossary.html").read_text(encoding="utf-8")
    assert "glossary.slides" not in (tmp_path / "index.html").read_text(encoding="utf-8")


def test_worked_answers_go_with_the_solutions(export, tmp_path):
    problem = "Prove it.\n\n<details>\n<summary>Worked answer</summary>\n\nBy $x^2$.\n\n</details>"
    cells = [nbformat.v4.new_markdown_cell(problem)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "03_c.ipynb")
    export()
    assert "<msup>" in (tmp_path / "03_c.html").read_text(encoding="utf-8")
    export("--no-solutions")
    page = (tmp_path / "03_c.html").read_text(encoding="utf-8")
    assert "Prove it." in page
    assert "<msup>" not in page


@pytest.fixture
def shown(export, tmp_path, capsys):
    """Export some cells as a chapter, and return its text and what the command noted."""

    def show(*cells, name="02_b"):
        cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        nbformat.write(new_notebook(cells=cells), tmp_path / f"{name}.ipynb")
        assert export() == 0
        page = BeautifulSoup((tmp_path / f"{name}.html").read_bytes(), "html.parser")
        notes = [line for line in capsys.readouterr().err.splitlines() if "01_a" not in line]
        return page.main, "\n".join(notes)

    return show


def test_collapsed_code_is_folded_on_a_page_and_left_out_on_paper(shown, tmp_path):
    output = new_output("stream", text="the result")
    collapsed = new_code_cell("drawing()", outputs=[output])
    collapsed.metadata["jupyter"] = {"source_hidden": True}
    page, _ = shown("# B", new_code_cell("algorithm()"), collapsed)
    folded = page.select_one("details:not([open])").extract().get_text()
    assert "drawing()" in folded
    assert "algorithm()" in page.get_text()
    assert "the result" in page.get_text()

    chapter = page_of(Document(tmp_path / "02_b.ipynb"))
    paper = for_paper(chapter, [chapter]).body
    assert "algorithm" in paper
    assert "the result" in paper
    assert "drawing" not in paper
    assert "Hints and answers" not in paper


def picture(kind):
    Image.new("RGB", (4, 4), "red").save(file := io.BytesIO(), kind)
    return base64.b64encode(file.getvalue()).decode()


def drawing(forms, source="draw()", **metadata):
    return new_code_cell(source, outputs=[new_output("display_data", forms)], metadata=metadata)


SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>'


@pytest.mark.parametrize(
    ("kind", "content"),
    [("svg+xml", SVG), *((kind, picture(kind)) for kind in ("png", "jpeg", "gif"))],
    ids=["svg", "png", "jpeg", "gif"],
)
def test_a_picture_is_shown_as_output_pasted_or_from_a_file(shown, tmp_path, kind, content):
    raw = SVG.encode() if content == SVG else base64.b64decode(content)
    name = f"my plot é.{kind.partition('+')[0]}"
    (tmp_path / name).write_bytes(raw)
    text, notes = shown(
        drawing({f"image/{kind}": content}, alt='A "red" <square>'),
        new_markdown_cell("![pasted](attachment:x)", attachments={"x": {f"image/{kind}": content}}),
        f'![local](<{name}>) <img src="{name}" alt="tag" width="50">',
    )
    images = text.find_all("img")
    assert [image["alt"] for image in images] == ['A "red" <square>', "pasted", "local", "tag"]
    assert {base64.b64decode(image["src"].partition(",")[2]) for image in images} == {raw}
    assert notes == ""


def test_latex_html_and_raw_cells_are_shown(shown):
    text, notes = shown(
        drawing({"text/latex": r"$\displaystyle \frac{1}{2}$", "text/plain": "1/2"}),
        drawing({"text/html": "<table><tr><td>cell</td></tr></table>"}),
        nbformat.v4.new_raw_cell("raw <text>"),
    )
    assert (text.mfrac.get_text(), text.td.get_text(), notes) == ("12", "cell", "")
    assert "raw <text>" in text.get_text()


def test_macros_labels_and_alignment_work_across_cells(shown):
    text, notes = shown(
        r"$\newcommand{\E}{\mathbb{E}} \def\half#1{\frac{#1}{2}}$ See \eqref{b} and $\eqref{a}$.",
        r"$$\begin{aligned} \E X &= \half{y} \\ &= z \end{aligned}$$",
        r"\begin{equation} a = 1 \label{a} \end{equation}",
        r"\begin{align} b &= 2 \label{b} \end{align}",
    )
    assert notes == ""
    assert not {"\\", "&"} & set(text.get_text())
    assert "See (2) and (1)." in text.get_text()
    assert (len(text.mtable.find_all("mtr")), text.mfrac.get_text()) == (2, "y2")
    assert text.mtable.mi["mathvariant"] == "double-struck"


@pytest.mark.parametrize(
    ("cell", "note", "kept"),
    [
        ("![x](gone.png)", "gone.png is missing", "gone.png"),
        ("![x](attachment:gone)", "attachment:gone is missing", "attachment:gone"),
        ("![x](https://example.org/x.png)", "needs the network", ""),
        (r"$\nosuch{x}$", r"Undefined control sequence \nosuch", r"\nosuch{x}"),
        (r"$\frac{1$", "left as TeX", r"\frac{1"),
        (r"By \eqref{none}", "no equation has the label none", "By"),
        ("[data](data.csv)", "data.csv leads nowhere", "data"),
        ("[there](01_a.ipynb#nothing)", "no such heading", "there"),
        ("[there](09_gone.ipynb#top)", "09_gone.html is now plain text", "there"),
        (new_code_cell("mine()", metadata={"state": "big"}), '"big" is not shown', "mine()"),
        (drawing({"application/pdf": "AAAA", "text/plain": "a plot"}), "application/pdf", "a plot"),
        (drawing({"image/png": picture("png")}), "no description", "draw()"),
        (new_code_cell("plt.plot(x)"), "have not been run", "plt.plot(x)"),
    ],
    ids=range(13),
)
def test_what_cannot_be_shown_is_noted(export, tmp_path, capsys, cell, note, kept):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell]
    nbformat.write(new_notebook(cells=cells), tmp_path / "03_c.ipynb")
    assert export() == 0
    [line] = [line for line in capsys.readouterr().err.splitlines() if "03_c.ipynb" in line]
    assert note in line
    page = BeautifulSoup((tmp_path / "03_c.html").read_bytes(), "html.parser")
    assert kept in page.main.get_text()


@pytest.mark.parametrize("name", ["03_sec_3.1", "03_a b#c%20é"])
def test_a_chapter_may_have_any_name_after_its_number(shown, tmp_path, name):
    assert "Mine" in shown("# Mine", name=name)[0].get_text()
    front = BeautifulSoup((tmp_path / "index.html").read_bytes(), "html.parser")
    assert unquote(front.find("a", string="Mine")["href"]) == f"{name}.html"


@pytest.mark.parametrize("name", ["01_a.new", "01_a.new2", "Untitled", "3_short"])
def test_a_notebook_that_is_left_out_is_named(export, tmp_path, capsys, name):
    shutil.copy(tmp_path / "01_a.ipynb", tmp_path / f"{name}.ipynb")
    assert export() == 0
    assert f"{name}.ipynb is left out" in capsys.readouterr().err
    assert not (tmp_path / f"{name}.html").exists()


def test_its_own_stale_pages_go_and_no_other_file_does(export, tmp_path, capsys):
    (tmp_path / "lectures").mkdir()
    for copy in ("lectures/01_talk.ipynb", "02_edited.ipynb"):
        shutil.copy(tmp_path / "01_a.ipynb", tmp_path / copy)
    export("--slides")
    shutil.copy(tmp_path / "01_a.html", tmp_path / "my_copy.html")
    (tmp_path / "05_mine.html").write_text("mine")
    edited = tmp_path / "02_edited.html"
    edited.write_bytes(edited.read_bytes().replace(b"see", b"do see"))
    (tmp_path / "01_a.ipynb").rename(tmp_path / "01_b.ipynb")
    (tmp_path / "02_edited.ipynb").unlink()
    (tmp_path / "lectures" / "01_talk.ipynb").unlink()
    export("--no-solutions")
    left = {path.name.removesuffix(".html") for path in tmp_path.rglob("*.html")}
    assert left == {"index", "01_b", "01_b.slides", "my_copy", "05_mine", "02_edited"}
    notes = capsys.readouterr().err
    assert "removed 01_a.html" in notes
    assert "02_edited.html is left from an earlier export" in notes


def test_a_page_of_the_last_release_is_replaced(export, tmp_path):
    (tmp_path / "01_a.html").write_text("<!-- Made by coursekit export, which may replace it. -->")
    assert export() == 0
    assert "<math" in (tmp_path / "01_a.html").read_text(encoding="utf-8")


def test_without_a_browser_a_pdf_is_refused_at_once(export, tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("CHROMIUM", str(tmp_path / "none"))
    assert export("--pdf") == 1
    assert "needs Chrome, Chromium or Edge" in capsys.readouterr().err
    assert not list(tmp_path.glob("*.html"))


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in browser is a shell script")
@pytest.mark.timeout(60)
def test_ctrl_c_does_not_wait_for_the_browser(tmp_path):
    (browser := tmp_path / "browser").write_text('#!/bin/sh\ntouch "$0.started"\nexec sleep 500\n')
    browser.chmod(0o755)
    with (
        contextlib.suppress(KeyboardInterrupt),
        Printer(str(browser), tmp_path / "site") as printer,
    ):
        printer.start("a.pdf", "")
        while not (tmp_path / "browser.started").exists():
            time.sleep(0.05)
        raise KeyboardInterrupt
    assert not list((tmp_path / "site").iterdir())


def test_the_search_knows_sections_but_not_answers(shown, tmp_path):
    shown("# B\n\n## One\n\nAlpha.\n\n## One\n\nBeta.\n\n<details>\n\nGamma.\n\n</details>")
    script = (tmp_path / "search.js").read_text()
    rows = json.loads(script[script.index("[") : script.rindex("]") + 1])
    assert rows[1:] == [
        ["02_b.html#One", "B", "One", "Alpha."],
        ["02_b.html#One-", "B", "One", "Beta."],
    ]


def test_each_module_that_is_imported_gets_a_reference(shown, tmp_path):
    shown(new_code_cell("from coursekit import CourseWarning, queues as q"))
    assert [path.name for path in tmp_path.glob("coursekit.*")] == ["coursekit.queues.html"]
    page = BeautifulSoup((tmp_path / "coursekit.queues.html").read_bytes(), "html.parser")
    names = {*queues.__all__, *(f"theory.{name}" for name in queues.theory.__all__)}
    assert {heading["id"] for heading in page.main.find_all("h2")} == names


def test_an_explorer_gets_its_presets_and_no_cell_is_run(shown, tmp_path):
    stored = {"image/png": picture("png"), "text/plain": "<explorer: run this cell>"}
    demo = "explore.darts().add_presets({'few': {'darts': 10}})"
    nbformat.write(new_notebook(cells=[drawing(stored, demo)]), tmp_path / "demos.ipynb")
    sources = [
        "explore.darts()",
        "explore.darts(seed=5)",  # the preset would mean something else here
        f"explore.darts(open({str(tmp_path / 'ran')!r}, 'w'))",
        "explore.darts(nothing=1)",
    ]
    text, notes = shown(*(drawing(stored, source, alt="Darts") for source in sources))
    buttons = [[x.get_text() for x in figure("button")] for figure in text("figure")]
    assert buttons == [["At the start", "few"], [], [], []]
    assert [bool(figure.script) for figure in text("figure")] == [True, True, False, False]
    assert re.search("explore.darts stays a still picture, because .*'nothing'", notes)
    assert not (tmp_path / "ran").exists()


def test_an_explorer_opens_on_the_state_that_its_cell_names(shown):
    stored = {"image/png": picture("png"), "text/plain": "<explorer: run this cell>"}
    source = "explore.darts().add_presets({'few': {'darts': 10}, 'many': {'darts': 3000}})"
    states = [{}, {"state": "many"}, {"state": "At the start"}, {"state": "mny"}]
    text, notes = shown(*(drawing(stored, source, alt="Darts", **state) for state in states))
    plain, many, start, misspelt = text("figure")
    assert many.select_one("[aria-pressed=true]").get_text() == "many"
    assert "in 3,000 darts" in many.figcaption.get_text()
    assert "in 3,000 darts" in many.img["alt"]
    assert "in 100 darts" in start.figcaption.get_text()
    assert plain.img["src"] == start.img["src"] != many.img["src"]
    assert misspelt.img
    assert re.search("stays a still picture, because state .*'many'.*'mny'", notes)


def test_a_macro_stays_in_its_own_notebook(shown):
    assert shown(r"$\def\mine{7} \renewcommand{\pi}{3}$ $\mine \pi$")[1] == ""
    text, notes = shown(r"$\mine$ and $\pi$", name="03_c")
    assert r"Undefined control sequence \mine" in notes
    assert text.math.get_text() == "π"


@pytest.mark.parametrize("tex", [r"\def\a{\a\a} \a", r"\begin{alignat}{999999999} a \end{alignat}"])
def test_an_endless_formula_gets_a_note_and_the_next_one_is_typeset(shown, tex):
    later = [r"$\frac{\top}{19}$", *(f"$x^{{{n}}}$" for n in range(400))]
    text, notes = shown(r"$\def\top{17}$", f"$${tex}$$", *later)
    assert notes.count("left as TeX") == 1
    assert text.mfrac.get_text() == "1719"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_limit_on_virtual_memory_gives_advice_and_no_crash(export, tmp_path):
    command = [sys.executable, "-m", "coursekit", "export", tmp_path, f"--notebooks={tmp_path}"]
    limited = ["sh", "-c", 'ulimit -v 16000000; exec "$@"', "sh", *command]
    run = subprocess.run(limited, capture_output=True, text=True)
    assert run.returncode == 1
    assert "Run `ulimit -v unlimited` first" in run.stderr


def test_formulas_are_typeset_inside_an_event_loop_as_in_a_notebook(shown):
    async def cell():
        return shown(r"$\frac{23}{29}$")

    with ThreadPoolExecutor() as thread:  # The main thread may have a browser's event loop.
        text, _ = thread.submit(asyncio.run, cell()).result()
    assert text.mfrac.get_text() == "2329"


@given(st.text() | st.from_regex(r"explore\.\w+\([^)]*\)(\.add_presets\([^)]*\))?", fullmatch=True))
def test_reading_a_call_never_fails(source):
    call = read_call(source)
    assert call is None or call.name.isidentifier()
