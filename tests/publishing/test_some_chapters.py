"""An export of only some chapters has no dead link."""

import contextlib
import re
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

from coursekit import cli
from coursekit.cli._common import chapter_numbers
from coursekit.publishing import _explorers

ROOT = Path(__file__).parents[2]
NOTEBOOKS = ROOT / "notebooks"


@pytest.fixture(autouse=True)
def _still_explorers(monkeypatch):
    monkeypatch.setattr(_explorers, "redrawing", lambda *_: contextlib.nullcontext())


def read(path):
    # The drawings of formulas would only slow the parser down.
    page = re.sub(r"<svg.*?</svg>", "", path.read_text(encoding="utf-8"))
    return BeautifulSoup(page, "html.parser")


def dead_links(folder):
    pages = {path.resolve(): read(path) for path in folder.rglob("*.html")}
    ids = {path: {"", *(x["id"] for x in page.find_all(id=True))} for path, page in pages.items()}
    for path, page in pages.items():
        for link in page.find_all("a", href=True):
            parts = urlsplit(link["href"])
            target = (path.parent / (unquote(parts.path) or path.name)).resolve()
            if not parts.scheme and unquote(parts.fragment) not in ids.get(target, ()):
                yield path.name, link["href"]


def test_chosen_chapters_replace_an_earlier_export(tmp_path, capsys):
    assert cli.main(["export", str(tmp_path), "--chapters", "01"]) == 0
    [note] = capsys.readouterr().err.splitlines()
    assert "these lectures are left out, since they need other chapters: 01, 02, 03" in note
    assert cli.main(["export", str(tmp_path), "--chapters", "00,7-8", "--slides"]) == 0
    assert list(dead_links(tmp_path)) == []
    assert sorted(path.name[:2] for path in tmp_path.glob("lectures/*")) == ["05"]
    signpost = read(tmp_path / "00_start_here.html").find("strong", string="Next:").parent
    assert signpost.get_text() == "Next: 07 · Inversion"
    assert "Congruential generators" in read(tmp_path / "00_start_here.html").main.get_text()


def test_a_folder_with_a_few_chapters_and_no_glossary(tmp_path, capsys):
    for path in NOTEBOOKS.glob("0[79]_*.ipynb"):
        shutil.copy(path, tmp_path)
    assert cli.main(["export", str(tmp_path / "site"), f"--notebooks={tmp_path}"]) == 0
    assert list(dead_links(tmp_path / "site")) == []
    assert "the link to glossary.html is now plain text" in capsys.readouterr().err


def test_an_unknown_chapter_is_named_before_anything_is_written(tmp_path, capsys):
    assert cli.main(["export", str(tmp_path), "--chapters", "27-30"]) == 1
    assert "has no chapter 29, 30" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("text", ["", "5-3", "1,,2", "lattices", "1-999999999"])
def test_a_list_that_cannot_be_read_is_refused(tmp_path, capsys, text):
    with pytest.raises(SystemExit):
        cli.main(["export", str(tmp_path), "--chapters", text])
    assert "is not a chapter or a range" in capsys.readouterr().err


def test_the_six_week_route_has_all_that_its_chapters_build_on():
    manual = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    route = manual.partition("## A six-week course")[2].partition("\n## ")[0]
    weeks = re.findall(r"^\| \d \| [^|]* \| ([\d, ]+) \|", route, re.MULTILINE)
    order = [int(number) for week in weeks for number in week.split(",")]
    assert len(weeks) == 6
    assert chapter_numbers(re.search(r"--chapters (\S+)", route)[1]) == sorted(order)
    table = manual.partition("## What each chapter needs")[2]
    needs = dict(re.findall(r"\| (\d\d) \| ?([\d, ]*?) ?(?=\|)", table))
    for place, chapter in enumerate(order[1:], 1):
        assert set(map(int, re.findall(r"\d\d", needs[f"{chapter:02}"]))) <= set(order[:place])
