"""What an explorer leaves in a notebook, and how that is read again."""

import json
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from coursekit import _checks, explore, queues
from coursekit._saved_explorers import WIDGET, joined, upgraded
from coursekit.explore._frame import explorer as frame
from coursekit.publishing._document import Document
from coursekit.publishing._refresh import clean

OLD = Path(__file__).parents[1] / "released" / "notebook_saved_by_a04a316.json"


def displayed(explorer, monkeypatch):
    outputs = []
    monkeypatch.setattr(frame, "display", lambda data, raw: outputs.append(data))
    explorer._ipython_display_()
    return [new_output("display_data", data) for data in outputs]


def kinds(outputs):
    return [sorted(output["data"]) for output in outputs]


def with_caption(text):
    return explore.Explorer(lambda ax: text, {})


def test_the_widget_never_shares_an_output_with_the_picture(monkeypatch):
    outputs = displayed(with_caption("<b>$5</b>"), monkeypatch)
    assert kinds(outputs) == [[WIDGET], ["image/png", "text/plain"], ["text/html", "text/plain"]]
    assert "&lt;b&gt;$5&lt;/b&gt;" in outputs[2].data["text/html"]


def test_what_nbval_compares_is_the_same_in_every_run(monkeypatch):
    first, second = (displayed(with_caption("76 hits"), monkeypatch) for _ in range(2))
    assert first[1:] == second[1:]


def test_colab_gets_one_output(monkeypatch):
    explorer = with_caption("76 hits")
    monkeypatch.setitem(sys.modules, "google.colab", object())
    assert kinds(displayed(explorer, monkeypatch)) == [[WIDGET, "image/png", "text/plain"]]


@pytest.mark.parametrize("cleaned", [False, True])
def test_a_page_has_the_picture_and_the_caption_but_not_the_advice(tmp_path, monkeypatch, cleaned):
    outputs = displayed(with_caption("76 <hits>"), monkeypatch)
    notebook = new_notebook(
        cells=[new_code_cell("mine", outputs=outputs, metadata={"alt": "Darts"})]
    )
    if cleaned:
        clean(notebook)
        assert len(notebook.cells[0].outputs) == 2
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    document = Document(tmp_path / "mine.ipynb")
    page = document.html(document.cells[0], code=False)
    assert page.count("<img") == 1
    assert "<figcaption>76 &lt;hits&gt;" in page
    assert "Run All" not in page


def test_two_explorers_and_other_outputs_keep_their_order(monkeypatch):
    printed = new_output("stream", text="between")
    one, two = (displayed(with_caption(text), monkeypatch) for text in ("one", "two"))
    outputs = [*one, printed, *two]
    captions = [output.get("metadata", {}).get("caption") for output in joined(outputs)]
    assert captions == ["one", None, "two"]
    assert upgraded(outputs) == outputs


def test_an_explorer_from_an_earlier_release_keeps_its_picture():
    [old] = nbformat.read(OLD, 4).cells[-1].outputs
    bar = new_output("display_data", {WIDGET: {}, "text/plain": "  0%|  | 0/30 [00:00<?, ?run/s]"})
    own_widget = new_output("display_data", {WIDGET: {}, "text/plain": "IntSlider(value=0)"})
    *new, last = upgraded([bar, old, own_widget])
    assert last == own_widget
    assert kinds(new) == [[WIDGET], ["image/png", "text/plain"], ["text/html", "text/plain"]]
    assert json.dumps(joined(new)[0]["data"], sort_keys=True) == json.dumps(
        old.data, sort_keys=True
    )


@pytest.mark.parametrize("is_damaged", [False, True])
def test_a_watched_run_that_jupyterlab_saved_still_plays_in_a_page(
    is_damaged, monkeypatch, tmp_path
):
    outputs = []

    def keep(data, raw, metadata=None):
        stored = dict.fromkeys(metadata or {}, "damaged") if is_damaged else metadata or {}
        outputs.append(new_output("display_data", data, metadata=stored))

    monkeypatch.setattr(frame, "display", keep)
    explore.watch(queues.replay([0, 1], [3, 1]))._ipython_display_()
    cell = new_code_cell("explore.watch(run)", outputs=outputs, metadata={"alt": "Mine"})
    nbformat.write(new_notebook(cells=[cell]), tmp_path / "mine.ipynb")
    document = Document(tmp_path / "mine.ipynb")
    with _checks.collected_warnings() as warnings:
        page = document.html(document.cells[0])
    assert 'alt="Mine"' in page
    assert ("coursekit-film" in page, len(warnings)) == (not is_damaged, is_damaged)
