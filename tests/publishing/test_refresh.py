import warnings

import nbformat
import pytest
import zmq.asyncio
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from coursekit.cli import main


def write(path, *sources):
    cells = [new_markdown_cell("# Été"), *map(new_code_cell, sources)]
    nbformat.write(new_notebook(cells=cells, metadata={"widgets": {"stale": {}}}), path)
    return path


def test_a_notebook_is_run_cleaned_and_then_left_alone(tmp_path, capsys):
    folder = tmp_path / "mes cours é"
    folder.mkdir()
    (folder / "beside.txt").write_text("found")
    sources = [
        "from coursekit import explore, plots\nexplore.orbit()",
        "plots.sequence([1, 2])",
        "print(open('beside.txt').read(), flush=True)\nprint('twice')",
    ]
    path = write(folder / "a.ipynb", *sources)

    assert main(["refresh", str(folder)]) == 0
    notebook, first = nbformat.read(path, 4), path.read_bytes()
    _, explorer, figure, text = notebook.cells
    assert [cell.source for cell in notebook.cells[1:]] == sources
    assert (
        set(explorer.outputs[0].data) == set(figure.outputs[0].data) == {"image/png", "text/plain"}
    )
    assert [output.text for output in text.outputs] == ["found\ntwice\n"]
    assert "widgets" not in notebook.metadata

    assert main(["refresh", str(path)]) == 0
    assert path.read_bytes() == first
    assert capsys.readouterr().out == f"{path}: updated\n{path}: unchanged\n"
    assert sorted(p.name for p in folder.iterdir()) == ["a.ipynb", "beside.txt"]


@pytest.mark.parametrize(
    ("source", "timeout", "words"),
    [
        ("1 / 0", 60, "code cell 2 raised ZeroDivisionError"),
        ("while True: pass", 3, "code cell 2 was still running after 3 s"),
        ("import os; os._exit(1)", 60, "the kernel died"),
    ],
)
def test_a_failing_notebook_is_left_as_it_was(tmp_path, capsys, source, timeout, words):
    path = write(tmp_path / "a.ipynb", "1", source)
    before = path.read_bytes()
    assert main(["refresh", str(path), "--timeout", str(timeout)]) == 1
    assert words in capsys.readouterr().err
    assert path.read_bytes() == before


def test_an_edit_saved_during_the_run_is_kept(tmp_path, capsys):
    path = write(tmp_path / "a.ipynb", "open('a.ipynb', 'w').write('my edit')")
    assert main(["refresh", str(path)]) == 1
    assert "during the run" in capsys.readouterr().err
    assert path.read_text() == "my edit"


@pytest.mark.parametrize("content", [b"", b"notes", b"[]", b'{"nbformat": 4}', b"\xff\xfe"])
def test_what_is_not_a_notebook(tmp_path, capsys, content):
    path = tmp_path / "a.ipynb"
    path.write_bytes(content)
    assert main(["refresh", str(path)]) == 1
    assert "not a notebook" in capsys.readouterr().err
    assert path.read_bytes() == content


def test_every_missing_path_is_reported(tmp_path, capsys):
    assert main(["refresh", str(tmp_path / "gone.ipynb"), str(tmp_path)]) == 1
    errors = capsys.readouterr().err
    assert "no such file" in errors
    assert "no notebook in this folder" in errors


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("command", [["refresh", "a.ipynb"], ["doctor"]], ids=lambda x: x[0])
def test_starting_a_kernel_gives_no_warning_on_windows(command, tmp_path, monkeypatch):
    get_selector, warned = zmq.asyncio._get_selector, []

    def as_on_windows(loop):
        warned.append(loop)
        message = "Proactor event loop does not implement add_reader family of methods"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        return get_selector(loop)

    monkeypatch.setattr(zmq.asyncio, "_get_selector", as_on_windows)
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "a.ipynb", "1 + 1")
    assert main(command) == 0
    assert warned
