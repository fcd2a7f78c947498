"""`--no-solutions`: we search the export for every answer, wherever the answer may be."""

import ast
import contextlib
import html
import re
import textwrap
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from pypdf import PdfReader

from coursekit import CourseWarning, cli
from coursekit.exercises._checking import all_exercises
from coursekit.publishing import _explorers, export

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
# Chapter 24 teaches this one line of code before its exercise asks why the line is needed.
TAUGHT = {"24.1"}


def squeezed(text):
    """Remove the spaces, quotes and marks in which Markdown, HTML, JSON and PDF differ."""
    return re.sub(r"""[\s`*'"\\]""", "", text)


def text_of(path):
    if path.suffix == ".pdf":
        return squeezed("".join(page.extract_text() for page in PdfReader(path).pages))
    # Comments, scripts and descriptions of pictures are searched too, but encoded data is not.
    page = re.sub(r'(base64,|"points": ")[^"]*', "", path.read_text(encoding="utf-8"))
    page = re.sub(r'<img alt="([^"]*)"[^>]*>', r"\1", page)
    return squeezed(html.unescape(re.sub(r"</?[a-z]\w*( [^<>]*)?>", "", page)))


def phrases(markdown):
    """Return the long runs of plain words, which look the same in every format."""
    prose = re.sub(r"```.*?```|\$\$.*?\$\$|\$.*?\$|\]\(.*?\)", "|", markdown, flags=re.DOTALL)
    return [squeezed(run) for run in re.findall(r"[A-Za-z ,]{70,}", prose)]


def signs_of(code):
    """Return groups of lines. A passage with every line of a group gives the solution away."""
    code = textwrap.dedent(code)
    last = ast.parse(code).body[-1]
    if isinstance(last, ast.Assign):
        value = squeezed(ast.get_source_segment(code, last.value))
        whole = squeezed(ast.get_source_segment(code, last))
        return [[whole], [value.strip("[]()")]] if len(value) >= 10 else [[whole]]
    lines = re.sub(r'""".*?"""|#[^\n]*', "", code, flags=re.DOTALL).splitlines()
    body = [squeezed(line) for line in lines if line.startswith(" ") and line.strip()]
    return [body]


def answers():
    """Yield the name of each answer, and each group of texts that would give it away."""
    for name, exercise in all_exercises().items():
        groups = [*signs_of(exercise.code), *([x] for x in phrases(exercise.explanation))]
        yield from ((name, group) for group in groups if name not in TAUGHT)
    for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb")):
        for index, cell in enumerate(nbformat.read(path, 4).cells):
            for fold in re.findall(r"</summary>(.*?)</details>", cell.source, re.DOTALL):
                longest = sorted(phrases(fold), key=len)[-1:]
                yield from ((f"{path.name[:2]}, cell {index}", [x]) for x in longest)
    yield "16.2", [squeezed("hortest remaining processing time")]
    yield "16.2", ["SRPT"]
    # These give an answer away in other words than its solution does.
    yield "04.3", [squeezed("if h0 > m // 2: h0 -= m")]
    yield "06.3", ["[0,0,1,1]100"]
    yield "14.2", [squeezed("takes just after each arrival or departure")]
    yield "18.2", [squeezed("low=40, high=61")]
    yield "20.4", [squeezed("tries again until a move is accepted")]
    yield "21.2", [squeezed("fit a distribution to each bootstrap sample, in the same way")]


def has_together(text, lines):
    """Tell whether all the lines are in one passage, which may also have comments."""
    longest, reach = max(lines, key=len), 3 * sum(map(len, lines))
    places = (found.start() for found in re.finditer(re.escape(longest), text))
    passages = (text[max(place - reach, 0) : place + reach] for place in places)
    return any(all(line in passage for line in lines) for passage in passages)


def found_in(folder):
    """Return the name of each answer that the folder gives away, and where it does so."""
    texts = {path.name: text_of(path) for path in folder.rglob("*.*")}
    return {
        (name, file, group[0][:40])
        for name, group in answers()
        for file, text in texts.items()
        if has_together(text, group)
    }


def test_the_search_finds_the_answers_of_an_ordinary_export(tmp_path, monkeypatch):
    monkeypatch.setattr(_explorers, "redrawing", lambda *_: contextlib.nullcontext())
    with pytest.warns(CourseWarning, match="lectures are left out"):
        export(NOTEBOOKS, tmp_path, chapters=[2, 16])
    names = {name for name, _, _ in found_in(tmp_path)}
    assert {name for name in all_exercises() if name[:2] in ("02", "16")} <= names
    assert {"16, cell 47", "16, cell 71"} <= names


def test_no_page_gives_an_answer_or_promises_one(tmp_path, monkeypatch):
    monkeypatch.setattr(_explorers, "redrawing", lambda *_: contextlib.nullcontext())
    export(NOTEBOOKS, tmp_path, solutions=False)
    assert found_in(tmp_path) == set()
    for path in tmp_path.glob("*.html"):
        assert not re.search("orkedanswer|Openthisonce", text_of(path)), path.name


@pytest.mark.sweep
@pytest.mark.browser
@pytest.mark.timeout(1800)
def test_no_explorer_deck_or_pdf_gives_an_answer(browser, tmp_path):
    export(NOTEBOOKS, tmp_path, solutions=False, slides=True, pdf=True)
    assert found_in(tmp_path) == set()


def shown(forms):
    return [new_output("display_data", forms)]


@pytest.mark.parametrize(
    "cell",
    [
        new_markdown_cell("<details><summary>Click</summary>\n\nSECRET\n\n</details>"),
        new_markdown_cell("<DETAILS open>\n\n<details>Inner</details>\n\nSECRET\n\n</DETAILS>"),
        new_markdown_cell("<details>\n\nSECRET, in a fold that is never closed"),
        new_markdown_cell("Why? <!-- SECRET -->"),
        new_markdown_cell('Why? <span class="answer">**SECRET**</span>'),
        new_markdown_cell("# SECRET", metadata={"tags": ["solution"]}),
        new_code_cell("SECRET = 1", metadata={"tags": ["answer"]}),
        new_code_cell("solution('02.1')", outputs=shown({"text/markdown": "SECRET"})),
        new_code_cell("fold()", outputs=shown({"text/html": "<details>SECRET</details>"})),
        new_code_cell('outputs = SECRET\ncheck("02.1", outputs)'),
    ],
    ids=range(10),
)
def test_a_lecturers_own_answers_go_too(tmp_path, cell):
    nbformat.write(new_notebook(cells=[cell]), tmp_path / "01_a.ipynb")
    command = ["export", str(tmp_path / "site"), f"--notebooks={tmp_path}", "--slides"]
    for options, is_there in ([], True), (["--no-solutions"], False):
        assert cli.main(command + options) == 0
        everything = "".join(path.read_text("utf-8") for path in tmp_path.glob("site/*"))
        assert ("SECRET" in everything) == is_there
