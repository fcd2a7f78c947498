"""The tool that runs a chapter with other seeds."""

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from coursekit.publishing._refresh import refresh
from tools import reseed


def test_it_shows_only_what_the_seeds_change_even_in_an_explorer(tmp_path, capsys, monkeypatch):
    sources = [
        "import numpy as np\nfrom coursekit import explore\nprint(2 + 2)",
        "print(np.random.default_rng(1).random())",
        "explore.orbit()",  # an LCG keeps its seed
        "explore.queue()",
    ]
    path = tmp_path / "chapter.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(source) for source in sources]), path)
    refresh(path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    reseed.main(path, [1])
    shown = capsys.readouterr().out
    assert [cell for cell in range(4) if f"--- cell {cell}, run1" in shown] == [1, 3]
