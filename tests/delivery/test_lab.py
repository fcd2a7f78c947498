"""`coursekit lab` delivers and upgrades the notebooks, and never loses a student's work."""

import hashlib
import json
import os
import subprocess
import sys

import pytest

from coursekit import _files, cli
from coursekit._delivery.copies import RECORD, copy_course


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "Mes études" / "cours d'été"


@pytest.fixture
def release(tmp_path, folder):
    def publish(**notebooks):
        (source := tmp_path / "source").mkdir(exist_ok=True)
        for name, text in notebooks.items():
            (source / f"{name}.ipynb").write_text(text)
        return " ".join(copy_course(source, folder))

    return publish


def contents(folder):
    return {path.stem: path.read_text() for path in folder.glob("*.ipynb")}


def test_an_upgrade_adds_updates_and_keeps(release, folder):
    release(a="a1", b="b1", c="c1")
    for name in "bc":
        (folder / f"{name}.ipynb").write_text("mine")
    assert release() == ""
    said = release(a="a2", b="b2", d="d1")
    assert "kept your b.ipynb; the newer version is beside it, as b.new.ipynb" in said
    assert contents(folder) == {"a": "a2", "b": "mine", "b.new": "b2", "c": "mine", "d": "d1"}
    assert release() == ""


def test_the_copy_beside_is_protected_too(release, folder):
    release(a="1")
    (folder / "a.ipynb").write_text("mine")
    release(a="2")
    release(a="3")
    assert contents(folder) == {"a": "mine", "a.new": "3"}
    (folder / "a.new.ipynb").write_text("mine too")
    release(a="4")
    assert contents(folder) == {"a": "mine", "a.new": "mine too", "a.new2": "4"}


def test_a_deleted_notebook_comes_back_but_a_deleted_offer_does_not(release, folder):
    release(a="1", b="1")
    (folder / "a.ipynb").write_text("mine")
    release(a="2")
    for name in ("a.new", "b"):
        (folder / f"{name}.ipynb").unlink()
    release()
    assert contents(folder) == {"a": "mine", "b": "1"}


@pytest.mark.parametrize("record", ["", "[1]", '{"format": 1, "given": {"a.ipynb": 3}}'])
def test_with_a_damaged_record_everything_counts_as_changed(release, folder, record):
    release(a="1")
    (folder / RECORD).write_text(record)
    release(a="2")
    assert contents(folder) == {"a": "1", "a.new": "2"}


def test_format_1_of_the_record_is_read_and_a_later_one_is_refused(release, folder):
    folder.mkdir(parents=True)
    (folder / "a.ipynb").write_text("1")
    stored = {"format": 1, "given": {"a.ipynb": [hashlib.sha256(b"1").hexdigest()]}}
    (folder / RECORD).write_text(json.dumps(stored))
    assert release(a="2") == "updated a.ipynb"
    (folder / RECORD).write_text('{"format": 2}')
    with pytest.raises(ValueError, match="newer version"):
        release()


def test_an_interruption_leaves_whole_files(release, folder, monkeypatch):
    def interrupt(_descriptor):
        raise KeyboardInterrupt

    release(a="1")
    with monkeypatch.context() as patch:
        patch.setattr(_files.os, "fsync", interrupt)
        with pytest.raises(KeyboardInterrupt):
            release(a="2", b="1")
    assert (sorted(os.listdir(folder)), contents(folder)) == ([RECORD, "a.ipynb"], {"a": "1"})
    release()
    assert contents(folder) == {"a": "2", "b": "1"}


def test_a_file_in_the_way_is_named(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert cli.main(["lab", str(tmp_path / "notes"), "--copy-only"]) == 1
    assert "notes" in capsys.readouterr().err


def test_a_name_that_the_output_cannot_spell_stops_nothing(tmp_path):
    command = [sys.executable, "-m", "coursekit", "lab", tmp_path / "Łódź", "--copy-only"]
    said = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "The course is in" in said.decode("cp1252")
    assert (tmp_path / "Łódź" / "00_start_here.ipynb").exists()


@pytest.fixture
def jupyter(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable))
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        monkeypatch.setenv(name, str(tmp_path))

    def write(path, content):
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(json.dumps(content))

    return write


def test_the_doctor_passes_a_sound_installation(jupyter, capsys):
    assert cli.main(["doctor"]) == 0, capsys.readouterr().out


@pytest.mark.parametrize(
    ("python", "finding"),
    [(sys._base_executable, "another environment"), ("no-such-python", "does not start")],
)
def test_the_doctor_finds_a_foreign_kernel(jupyter, capsys, python, finding):
    if sys.prefix == sys.base_prefix:
        pytest.skip("there is no other environment at hand")
    jupyter("kernels/python3/kernel.json", {"argv": [python], "display_name": "Python 3"})
    assert cli.main(["doctor"]) == 1
    assert finding in capsys.readouterr().out


@pytest.mark.parametrize(
    ("shadow", "finding"),
    [
        ("coursekit/__init__.py", "cannot import name 'classroom'"),  # an empty package
        ("anywidget.py", "does not import in the kernel"),
        ("ipykernel_launcher.py", "does not start"),
    ],
)
def test_the_doctor_asks_the_real_kernel(jupyter, tmp_path, capsys, shadow, finding):
    (tmp_path / shadow).parent.mkdir(exist_ok=True)
    (tmp_path / shadow).touch()
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"argv": argv, "display_name": "Python 3", "env": {"PYTHONPATH": str(tmp_path)}}
    jupyter("kernels/python3/kernel.json", spec)
    assert cli.main(["doctor"]) == 1
    assert finding in capsys.readouterr().out


def test_the_doctor_finds_a_disabled_extension(jupyter, capsys):
    jupyter("labconfig/page_config.json", {"disabledExtensions": {"anywidget": True}})
    assert cli.main(["doctor"]) == 1
    assert "labextension enable anywidget" in capsys.readouterr().out
