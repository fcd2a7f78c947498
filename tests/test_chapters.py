"""What the text of every chapter must satisfy."""

import ast
import builtins
import re
import symtable
from pathlib import Path

import nbformat
import pytest

from coursekit.publishing._document import is_collapsed
from tools import reading_time

ROOT = Path(__file__).parents[1]
CHAPTERS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)

# Words that a student would not find in the field's books, and the phrases in which they are right.
NOT_THE_FIELDS = re.compile(r"\b(laws?|dates?|scatters?|imitations?)\b", re.IGNORECASE)
THE_FIELDS = re.compile(
    r"(Little[’']s|Zipf's|power|conservation)[ -]laws?|laws? of (large numbers|total \w+)"
    r"|A\. M\. Law|Law(?=,| and Kelton|'s)|scatter plot|up to date|calendar dates?"
    r"|`[^`\n]*`|\]\([^)]*\)|\.scatter\(",
    re.IGNORECASE,
)


def sources(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def problems(path):
    return [text for text in sources(path, "markdown") if "### Problem" in text]


@pytest.mark.parametrize(
    "path",
    [
        *CHAPTERS,
        ROOT / "notebooks" / "demos.ipynb",
        *sorted(ROOT.glob("notebooks/lectures/*.ipynb")),
    ],
    ids=lambda path: path.stem,
)
def test_it_uses_the_fields_words(path):
    text = THE_FIELDS.sub("", "\n".join(sources(path, "markdown")))
    assert [line for line in text.splitlines() if NOT_THE_FIELDS.search(line)] == []


@each_chapter
def test_it_ends_with_problems_and_references(path):
    assert 2 <= len(problems(path)) <= 3
    for letter, text in zip("ABC", problems(path), strict=False):
        assert f"### Problem {path.name[:2]}.{letter} · " in text
        assert re.search(r"\n\n<details>\n<summary>Worked answer</summary>\n\n", text)
        assert text.endswith("\n\n</details>")
    assert sources(path, "markdown")[-1].startswith("## References\n\n- ")


@each_chapter
def test_the_code_in_its_worked_answers_runs_and_checks_itself(path):
    for code in re.findall(r"```python\n(.*?)```", "\n".join(problems(path)), re.DOTALL):
        assert "assert " in code
        exec(code, {"__name__": "__main__"})


@each_chapter
def test_its_terms_lead_to_the_glossary(path):
    entries = "\n".join(sources(ROOT / "notebooks" / "glossary.ipynb", "markdown"))
    anchors = {term.replace(" ", "-") for term in re.findall(r"^### (.+)", entries, re.MULTILINE)}
    linked = re.findall(r"\(glossary\.ipynb#([^)]+)\)", "\n".join(sources(path, "markdown")))
    assert len(linked) >= 3
    assert set(linked) <= anchors


@each_chapter
def test_its_opening_gives_its_times_and_a_first_reading_takes_about_an_hour(path):
    notebook = nbformat.read(path, 4)
    assert reading_time.announcement(notebook) in notebook.cells[0].source
    first, _ = reading_time.reading_times(notebook)
    assert first <= 70


@each_chapter
def test_what_can_wait_comes_after_the_summary(path):
    headings = [section.heading for section in reading_time.sections(nbformat.read(path, 4))]
    end = headings.index("What to remember") + 1
    assert all(heading.endswith("(can wait)") for heading in headings[end:])
    assert not any("can wait" in heading for heading in headings[:end])
    for text in sources(path, "markdown"):
        assert not re.search(r"^###.*can wait", text, re.MULTILINE), "move it after the summary"
        assert "\n## " not in text, "a section begins a cell"


def code_of(path):
    """Return the syntax tree of each code cell, and of each block of Python in the text."""
    blocks = re.findall(r"```python\n(.*?)```", "\n".join(problems(path)), re.DOTALL)
    return [ast.parse(code) for code in [*sources(path, "code"), *blocks]]


@each_chapter
def test_each_function_has_a_docstring_that_names_its_parameters(path):
    for node in (node for tree in code_of(path) for node in ast.walk(tree)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            assert ast.get_docstring(node), node.name
        if isinstance(node, ast.FunctionDef):
            names = {arg.arg for arg in ast.walk(node.args) if isinstance(arg, ast.arg)} - {"self"}
            assert names <= set(re.findall(r"`(\w+)`", ast.get_docstring(node))), node.name


@each_chapter
def test_it_avoids_idioms_that_a_student_may_not_know(path):
    for node in (node for tree in code_of(path) for node in ast.walk(tree)):
        assert not isinstance(node, ast.NamedExpr), ast.unparse(node)
        assert not (isinstance(node, ast.keyword) and node.arg == "strict"), ast.unparse(node)
        if isinstance(node, ast.Assign):  # [ax] = ... and (ax,) = ...
            assert len(getattr(node.targets[0], "elts", [])) != 1, ast.unparse(node)


@each_chapter
def test_a_cell_that_draws_is_collapsed_or_very_short(path):
    for cell in nbformat.read(path, 4).cells:
        has_figure = any("image/png" in out.get("data", {}) for out in cell.get("outputs", []))
        if has_figure:
            assert len(cell.metadata["alt"].split()) >= 8, cell.source
        if is_collapsed(cell):
            # JupyterLab shows the first line of a collapsed cell.
            assert cell.source.startswith("# Draw "), cell.source
            assert has_figure, cell.source
            assert len(cell.source.splitlines()) <= 25, cell.source
        elif has_figure and not re.search(r"^explore\.", cell.source, re.MULTILINE):
            assert len(cell.source.splitlines()) <= 4, cell.source


@each_chapter
def test_the_code_that_is_shown_needs_nothing_from_a_collapsed_cell(path):
    hidden = set()
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type != "code":
            continue
        needs, sets = needs_and_sets(cell.source)
        if is_collapsed(cell):
            hidden |= sets
        else:
            assert not needs & hidden, cell.source
            hidden -= sets


def globals_used(table):
    """Yield the notebook's variables that the functions and comprehensions of a scope read."""
    for child in table.get_children():
        yield from (symbol.get_name() for symbol in child.get_symbols() if symbol.is_global())
        yield from globals_used(child)


def needs_and_sets(code):
    """Return the variables that a cell takes from earlier cells, and those that it sets."""
    needs, sets = set(), set()
    for statement in ast.parse(code).body:
        # As the body of a function, a statement has the same scopes in every version of Python.
        wrapped = ast.parse("def cell(): pass")
        wrapped.body[0].body = [statement]
        table = symtable.symtable(ast.unparse(wrapped), "cell", "exec")
        own = set(table.get_children()[0].get_locals()) - comprehension_variables(statement)
        needs |= set(globals_used(table)) - sets
        if isinstance(statement, ast.Assign | ast.AugAssign):  # x = x + 1 needs the old x
            read = {node.id for node in ast.walk(statement.value) if isinstance(node, ast.Name)}
            needs |= (own if isinstance(statement, ast.AugAssign) else own & read) - sets
        sets |= own
    return needs - set(dir(builtins)), sets


def comprehension_variables(statement):
    loops = [node.target for node in ast.walk(statement) if isinstance(node, ast.comprehension)]
    return {node.id for target in loops for node in ast.walk(target) if isinstance(node, ast.Name)}


@each_chapter
def test_no_cell_overwrites_what_an_earlier_one_needs(path):
    """So any cell can be run again after Run All. Only ``rng`` may be set afresh."""
    needed, known, clashes = set(), set(), []
    for code in sources(path, "code"):
        needs, sets = needs_and_sets(code)
        needed |= needs & known
        if overwritten := (sets & needed) - {"rng"}:
            clashes.append((sorted(overwritten), code.splitlines()[0]))
        known |= sets
    assert clashes == []
