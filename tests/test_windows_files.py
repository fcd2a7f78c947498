"""Windows' rules for files. They are imitated, so that these tests run on every system.

The rules and the error numbers come from Microsoft's pages "Naming Files, Paths, and Namespaces",
"Maximum Path Length Limitation" and "System Error Codes".
"""

import errno
import os
import shutil
import stat
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import _files, _windows, cli, marking
from coursekit.marking._handouts.enrolment import name_files
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Handout, Register
from coursekit.marking._records.term import Term
from tests.support.classes import DICE, Dice, rows_of, write_rows

DEVICES = ["CON", "PRN", "AUX", "NUL", *(kind + n for kind in ("COM", "LPT") for n in "19¹³")]
FORBIDDEN = '<>:"/\\|?*' + "".join(map(chr, range(32)))


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    monkeypatch.setattr(_windows, "IS_WINDOWS", True)
    monkeypatch.setattr(_files, "_RETRY_PAUSES", (0, 0, 0))


def windows_error(kind, number, winerror, *paths):
    error = kind(number, os.strerror(number), *map(str, paths[:1]))
    error.winerror = winerror
    return error


@pytest.fixture
def in_excel(monkeypatch):
    """The set of files that Excel has open. They can be read, and not renamed or replaced."""
    opened, replace = set(), os.replace

    def guarded(source, target):
        if Path(source) in opened:
            raise windows_error(PermissionError, errno.EACCES, 32, source)
        if Path(target) in opened:
            raise windows_error(PermissionError, errno.EACCES, 5, source)
        replace(source, target)

    monkeypatch.setattr(os, "replace", guarded)
    return opened


def run_mark(dice, capsys):
    status = cli.main(["mark", str(dice.term), str(dice.inbox), "--no-sandbox"])
    return status, capsys.readouterr().err


def drafts_in(folder):
    return list(folder.rglob(".tmp*"))


@pytest.mark.parametrize("name", ["marks.csv", "dice/written.csv"])
def test_a_sheet_that_excel_has_open_is_named_and_kept(name, tmp_path, in_excel, capsys):
    dice = Dice(tmp_path, 2)
    dice.hand_in("first.ipynb", dice.solved(101))
    assert run_mark(dice, capsys)[0] == 0
    sheet = dice.term / name
    before = sheet.read_bytes()

    in_excel.add(sheet)
    dice.hand_in("second.ipynb", dice.solved(102))
    status, message = run_mark(dice, capsys)
    assert status == 1
    assert f"{sheet} cannot be used: it is open in another program, such as Excel" in message
    assert sheet.read_bytes() == before
    assert not drafts_in(dice.term)

    in_excel.clear()
    assert run_mark(dice, capsys)[0] == 0
    assert [row["status"] for row in rows_of(dice.term / "marks.csv")] == ["provisional"] * 2
    assert len(rows_of(dice.written)) == 2


def test_edits_to_a_sheet_that_is_still_open_are_not_lost(tmp_path, in_excel, capsys):
    dice = Dice(tmp_path, 1)
    dice.hand_in("first.ipynb", dice.solved(101))
    run_mark(dice, capsys)
    sheet = write_rows(dice.term / "marks.csv", [["my own notes"]])

    in_excel.add(sheet)
    assert f"{sheet} cannot be used: it is open" in run_mark(dice, capsys)[1]
    in_excel.clear()
    run_mark(dice, capsys)
    assert (dice.term / "marks.edited.csv").read_text().strip() == "my own notes"


def test_a_virus_scanner_only_delays_a_write(tmp_path, monkeypatch):
    refusals, replace = [32, 5], os.replace

    def scanned(source, target):
        if refusals:
            raise windows_error(PermissionError, errno.EACCES, refusals.pop(), source)
        replace(source, target)

    monkeypatch.setattr(os, "replace", scanned)
    _files.write_whole(tmp_path / "marks.csv", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


@pytest.mark.parametrize("device", DEVICES)
def test_a_device_is_reserved_in_any_case_and_with_any_extension(device):
    for name in (device, device.lower(), f"{device}.txt", f"{device.title()}.tar.gz"):
        assert _windows.name_fault(name) == "it is reserved for a device"
    for name in (f"{device}_1001.ipynb", f"my {device}", f"{device}0.csv", f"a.{device}"):
        assert _windows.name_fault(name) is None


@pytest.mark.parametrize(
    ("command", "name", "reason"),
    [
        (["record"], "nul", "reserved for a device"),
        (["record"], "CON.csv", "reserved for a device"),
        (["record"], "log at 12:30.csv", "contains the character ':'"),
        (["lab", "--copy-only"], "aux", "reserved for a device"),
        (["lab", "--copy-only"], "course?", "contains the character '?'"),
        (["assign", str(DICE), "class.csv"], "term 1.", "ends in a space or a full stop"),
        (["assign", str(DICE), "class.csv"], "prn/term", "reserved for a device"),
    ],
)
def test_a_name_that_windows_forbids_is_refused(
    command, name, reason, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    write_rows("class.csv", [(101, "Student 101x")])
    assert cli.main([*command, name]) == 1
    assert reason in capsys.readouterr().err
    assert os.listdir() == ["class.csv"]


@pytest.mark.parametrize("path", [r"C:\term", r"\\server\share\term", r"..\term", r"\\?\C:\term"])
def test_drives_and_shares_are_not_taken_for_names(path):
    assert _windows.require_allowed_names(path) is None


@pytest.mark.skipif(os.name == "nt", reason="this is about other systems")
def test_other_systems_keep_their_freedom(tmp_path, monkeypatch):
    monkeypatch.setattr(_windows, "IS_WINDOWS", False)
    _files.write_whole(tmp_path / "aux: why?", b"allowed")
    assert os.listdir(tmp_path) == ["aux: why?"]


PIECES = st.sampled_from([*FORBIDDEN, *DEVICES, ".", " ", "..", "℀", "：", "＊", "ß", "İ"])
AWKWARD_TEXT = st.lists(PIECES | st.text(max_size=30), max_size=8).map("".join)


@given(st.lists(st.tuples(AWKWARD_TEXT, AWKWARD_TEXT), min_size=1, max_size=4))
def test_any_ids_and_names_give_short_distinct_file_names_that_windows_allows(people):
    handouts = [Handout(f"{i:012}", "", [Student(*person)]) for i, person in enumerate(people)]
    name_files(Register("dice", "dice", handouts))
    stems = [handout.stem for handout in handouts]
    assert len({stem.casefold() for stem in stems}) == len(stems)
    for stem in stems:
        assert not set(stem) & set(FORBIDDEN + ". ")
        assert stem.upper() not in DEVICES
        assert len(stem) <= len("dice") + 64


def copy_of_dice(folder, name):
    folder.mkdir()
    for suffix in (".py", ".ipynb"):
        shutil.copy(DICE.with_suffix(suffix), folder / f"{name}{suffix}")
    return folder / f"{name}.ipynb"


@pytest.mark.parametrize("name", ["Dice", "Handouts", "FEEDBACK"])
def test_names_that_differ_only_in_case_do_not_share_a_folder(name, tmp_path, monkeypatch):
    dice = Dice(tmp_path, 1)
    before = {path: path.read_bytes() for path in dice.term.rglob("*.json")}
    monkeypatch.setattr(Term, "ignores_case", True)
    with pytest.raises(ValueError, match=f"{name} and {name.lower()} would be the same folder"):
        marking.assign(copy_of_dice(tmp_path / "own", name), tmp_path / "class.csv", dice.term)
    assert {path: path.read_bytes() for path in dice.term.rglob("*.json")} == before


def test_the_term_knows_whether_its_disk_ignores_case(tmp_path):
    (tmp_path / "a").touch()
    (tmp_path / "A").touch()
    is_one_file = len(os.listdir(tmp_path)) == 1
    assert Term.create(tmp_path).ignores_case == is_one_file


def with_path_limit(function, longest, winerror=3):
    """Return the function as it is on Windows, where a path that is too long is "not found"."""

    def limited(path, *arguments, **options):
        if not isinstance(path, int) and len(os.path.abspath(path)) > longest:
            raise windows_error(FileNotFoundError, errno.ENOENT, winerror, path)
        return function(path, *arguments, **options)

    return limited


@pytest.fixture
def path_limit(monkeypatch):
    """Call it to switch the limit on."""

    def switch_on():
        monkeypatch.setattr(Path, "open", with_path_limit(Path.open, 259))
        monkeypatch.setattr(os, "mkdir", with_path_limit(os.mkdir, 247, winerror=206))
        for name in ("lstat", "scandir"):
            monkeypatch.setattr(os, name, with_path_limit(getattr(os, name), 259))
        replace = os.replace
        check = with_path_limit(lambda _path: None, 259)
        monkeypatch.setattr(os, "replace", lambda old, new: (check(new), replace(old, new)))

    return switch_on


def folder_of_length(parent, length):
    folder = parent / ("x" * (length - len(str(parent)) - 1))
    folder.mkdir()
    return folder


def test_every_name_that_fits_can_be_written(tmp_path, path_limit):
    folder = folder_of_length(tmp_path, 247)
    path_limit()
    _files.write_whole(folder / "a.csv", b"fits")
    assert (folder / "a.csv").read_bytes() == b"fits"


@pytest.mark.parametrize(("length", "is_blamed"), [(259, False), (260, True)])
@pytest.mark.parametrize("kind", [str, Path])
def test_length_is_blamed_only_for_a_path_over_the_limit(length, is_blamed, kind, tmp_path):
    path = tmp_path / ("x" * (length - len(str(tmp_path)) - 1))
    error = FileNotFoundError(errno.ENOENT, "No such file", kind(path))
    assert ("Windows allows 259" in _files.explain(error)) == is_blamed


def test_a_term_that_is_too_deep_says_so_and_can_be_moved(tmp_path, path_limit, capsys):
    dice = Dice(folder_of_length(tmp_path, 200), 1)
    dice.hand_in("first.ipynb", dice.solved(101))
    path_limit()
    status, message = run_mark(dice, capsys)
    assert status == 1
    assert "Windows allows 259" in message
    assert "Move the folder" in message

    dice.term = dice.term.rename(tmp_path / "term")
    assert run_mark(dice, capsys)[0] == 0
    assert rows_of(dice.term / "marks.csv")[0]["status"] == "provisional"


@pytest.mark.parametrize("path", ["{long}.ipynb", "{long}/work.ipynb"])
def test_a_submission_whose_path_is_too_long_is_not_taken_as_absent(path, tmp_path, path_limit):
    dice = Dice(tmp_path, 2)
    dice.hand_in("first.ipynb", dice.solved(101))
    dice.hand_in("Student 102x/" + path.format(long="x" * 240), dice.solved(102))
    path_limit()
    row = dice.mark(sandbox=False)["102"]
    assert row.status == "could not be marked"
    assert "Windows allows 259" in row.flags


def test_a_junction_to_anothers_work_is_not_followed(tmp_path, monkeypatch):
    dice = Dice(tmp_path, 2)
    dice.hand_in("Student 101x/work.ipynb", dice.solved(101))
    junction = dice.hand_in("Student 102x/work/work.ipynb", dice.solved(101)).parent
    lstat = os.lstat

    def with_junction(path, **options):
        if Path(path) == junction:
            return SimpleNamespace(st_mode=stat.S_IFDIR, st_reparse_tag=0xA0000003)
        return lstat(path, **options)

    monkeypatch.setattr(os, "lstat", with_junction)
    row = dice.mark(sandbox=False)["102"]
    assert row.status == "could not be marked"
    assert "it is a link" in row.flags


def test_the_files_that_windows_leaves_in_a_folder_cause_no_warning(tmp_path):
    dice = Dice(tmp_path, 1)
    dice.hand_in("first.ipynb", dice.solved(101))
    for name in ("desktop.ini", "Thumbs.db", "~$class list.xlsx"):
        dice.hand_in(name, b"\0")
    assert dice.mark(sandbox=False)["101"].status == "provisional"
    assert not dice.notes
