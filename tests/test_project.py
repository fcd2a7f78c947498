"""The files that describe the project agree with one another."""

import importlib
import inspect
import re
import subprocess
import sys
import tomllib
import typing
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from coursekit import classroom, explore
from tests.support.interface import public_modules, public_objects, signature_of

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_conda_environment_matches_pyproject():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *packages, from_pip = environment["dependencies"]
    on_conda = [x for x in PROJECT["dependencies"] if not x.startswith(("mini-racer", "voila"))]
    [nbval] = [x for x in PROJECT["optional-dependencies"]["test"] if x.startswith("nbval")]
    expected = [f"python{PROJECT['requires-python']}", *on_conda, nbval, "pip"]
    assert packages == expected
    assert from_pip == {"pip": ["--editable ."]}


def test_every_requirement_is_pinned_within_its_range():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier


@pytest.mark.parametrize("name", public_modules()[1:])
def test_public_names_are_listed_and_documented(name):
    module = importlib.import_module(name)
    reference = (ROOT / "docs" / "package.md").read_text(encoding="utf-8")
    for public in module.__all__:
        if inspect.isfunction(value := getattr(module, public)):
            assert ">>>" in value.__doc__, f"{name}.{public} has no example"
        assert re.search(rf"`{public}\b", reference), f"{name}.{public} is not in docs/package.md"


def test_signatures_are_fit_for_shift_tab():
    for name, value in public_objects():
        if signature := signature_of(value):
            # NumPy's types are spelled out in a file without `from __future__ import annotations`.
            assert not re.search(r"numpy\.|coursekit\.|\bAny\b|'_\w", str(signature)), name
            typing.get_type_hints(value)  # each name in it can be looked up


def test_a_chapter_has_one_name():
    chapters = {f"ch{path.stem}" for path in ROOT.glob("notebooks/[0-9]*.ipynb")}
    for folder in [
        "coursekit/explore/_chapters",
        "coursekit/exercises/_chapters",
        "tests/exercises/cases",
    ]:
        assert {path.stem for path in (ROOT / folder).glob("[!_.]*")} == chapters, folder
    for function in (getattr(explore, name) for name in explore.__all__):
        if chapter := re.search(r"\.ch(\d\w+)", function.__module__):
            text = (ROOT / "notebooks" / f"{chapter[1]}.ipynb").read_text(encoding="utf-8")
            assert f"explore.{function.__name__}(" in text


def test_computing_loads_nothing_slow():
    code = (
        "import sys; from coursekit import estimation, events, generators, lattice, processes; "
        "from coursekit import data, markov, montecarlo, queues, randomness, variates; "
        "print({'matplotlib', 'sympy', 'scipy', 'ipywidgets'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_workflow_fits_githubs_schema():
    check = ["-m", "check_jsonschema", "--builtin-schema", "vendor.github-workflows"]
    subprocess.run([sys.executable, *check, ROOT / ".github/workflows/test.yml"], check=True)


def test_the_libraries_are_frozen_once_even_if_something_else_was():
    code = (
        "import gc; gc.freeze(); from coursekit import classroom; before = gc.get_freeze_count(); "
        "classroom.setup(); after = gc.get_freeze_count(); kept = [[] for _ in range(10**4)]; "
        "classroom.setup(); assert before + 10**4 < after >= gc.get_freeze_count()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_tables_escape_their_text_and_refuse_ragged_rows():
    page = classroom.table(["<i>"], [["<script>"]])._repr_html_()
    assert "<th>&lt;i&gt;</th>" in page
    assert "<td>&lt;script&gt;</td>" in page
    with pytest.raises(ValueError, match="rows must have 2 entries"):
        classroom.table(["a", "b"], [[1]])
