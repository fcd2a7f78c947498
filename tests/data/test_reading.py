"""The same table, saved in the ways that people save tables, gives the same numbers."""

import datetime
import io
import itertools
import os
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import CourseWarning, _files, data

VALUES = [1234.5, 0.25, 17.0, 20500.125]
PLAIN = "n,Durée\n1,1234.5\n2,0.25\n3,17\n4,20500.125\n"
FRENCH = PLAIN.replace(",", ";").replace(".", ",")


def read(text, column=None, **options):
    return data.read_column(text.encode(), column, **options).tolist()


def workbook(rows, **far):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for place, value in far.items():
        book.active[place] = value
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    path = tmp_path / "mes données.csv"
    path.write_bytes(FRENCH.replace("\n", ending).encode(encoding))
    assert data.read_column(path, "durée").tolist() == VALUES


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "   "),
        PLAIN.replace(",", " "),
        PLAIN.replace(",", " , "),
        FRENCH.replace(";", "\t"),
        FRENCH.replace(";", " "),
        "sep=;\n" + FRENCH,
        "Essai du 3 mai 2024\n\n" + FRENCH,
        "Essai 3;\nMesures;4\n" + FRENCH.replace("\n", ";x\n"),
        "# a comment, with 2 commas,\n# and another\n" + PLAIN,
        "# " + PLAIN,
        FRENCH.replace("\n", ";;\n"),
        FRENCH.replace("\n", "\n\n;\n"),
        PLAIN.replace("Durée", " DURÉE "),
        PLAIN.rstrip(),
        'n,Durée\n1,"1,234.5"\n2,0.25\n3,17\n4,"20,500.125"\n',
        '"n","Durée"\n"1","1234,5"\n"2","0,25"\n"3","17"\n"4","20500,125"\n',
        *(
            FRENCH.replace("1234", f"1{g}234").replace("20500", f"20{g}500")
            for g in " \xa0\u202f.'"
        ),
        "Durée\n1234,5\n0,25\n17\n20500,125\n",
        "Durée\n1 234,5\n0,25\n17\n20 500,125\n",
        "Durée\n1,2345E+03\n2,5e-1\n+17\n20500,125\n",
    ],
)
def test_layouts(text):
    assert read(text, "Durée") == VALUES


def test_a_stray_byte_does_not_change_the_encoding():
    assert data.read_column("qui;Durée\nZoé;1\n".encode() + b"\xff;2\n", "durée").tolist() == [1, 2]


def test_files_with_no_header():
    assert read("1234,5\n0,25\n17\n20500,125\n") == VALUES
    assert read(PLAIN.partition("\n")[2], 1) == VALUES
    assert read("7\n") == [7]


@given(
    st.lists(st.floats(-1e9, 1e9).map(lambda x: round(x, 2)), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", "."), (";", ".")]),
    st.booleans(),
)
def test_any_numbers_come_back(values, marks, titled):
    separator, decimal = marks
    rows = [f"{i}{separator}" + f"{x:.2f}".replace(".", decimal) for i, x in enumerate(values)]
    assert read("My title\n" * titled + "\n".join([f"i{separator}x", *rows]), "x") == values


@given(st.text('12,.;:"/-#a \t\n', max_size=40), st.sampled_from([None, 0, 1, "a"]))
def test_any_text_gives_numbers_or_our_own_error(text, column):
    try:
        good = np.isfinite(read(text, column)).all()
    except ValueError as error:
        good = any(word in str(error) for word in ("line", "column", "no values"))
    assert good


START = datetime.datetime(2024, 2, 28, 23, 59, 30)
OFFSETS = [0, 45, 3600, 13 * 3600, 24 * 3600 + 40]


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%dT%H:%M:%S.%f+01:00",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%y %H:%M:%S",
        "%d %b %Y %H:%M:%S",
        "%B %d, %Y %H:%M:%S",
        "%a %b %d %H:%M:%S %Y",
        "%d/%m/%Y à %Hh%M:%S",
        "%H:%M:%S",
    ],
)
def test_dates_and_clock_times(spelling):
    offsets = OFFSETS if "%d" in spelling else OFFSETS[:4]
    cells = [(START + datetime.timedelta(seconds=s)).strftime(spelling) for s in offsets]
    assert read("when;n\n" + "".join(f"{cell};1\n" for cell in cells), "when") == offsets


def test_french_months_zones_and_fractions():
    assert read("jour\n31 déc. 2023\n1er janvier 2024\n2 févr. 2024\n") == [0, 86400, 33 * 86400]
    assert read("t\n2024-03-31 01:59:00+01:00\n2024-03-31 03:00:00+02:00\n") == [0, 60]
    gap = read("t\n2023-11-16 18:17:03.9999999\n2023-11-16 18:17:04.0000001\n")[1]
    assert gap == pytest.approx(2e-7, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "argument", "answers"),
    [
        ("x\n1,234\n", "decimal", {",": [1.234], ".": [1234]}),
        ("x\n01/02/2024\n01/03/2024\n", "dayfirst", {True: [0, 29 * 86400], False: [0, 86400]}),
        ("x\n00:01:30\n00:00:20\n", "durations", {True: [90, 20], False: [0, -70]}),
        ("x\n3:45\n1:03:20\n", "durations", {"m:s": [225, 3800], "h:m": [13500, 3800]}),
        ("x\n25:10\n75:00\n", "durations", {"m:s": [1510, 4500]}),
        ("x\n59:59,5\n00:01,5\n", "durations", {False: [0, 2]}),
        ("n;x\n1;5\n2;\n3;NA\n4;6\n", "missing", {"drop": [5, 6]}),
    ],
)
def test_a_doubt_names_the_argument_that_settles_it(text, argument, answers):
    with pytest.raises(ValueError, match=rf"line \d: .*{argument}="):
        read(text, "x")
    for answer, values in answers.items():
        assert read(text, "x", **{argument: answer}) == values


def test_missing_cells_can_keep_their_places():
    assert np.isnan(read("n,x\n1,5\n2\n3,6\n", "x", missing="nan")).tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("# c\nn,x\n1,5\n\n2,1O\n3,7\n", "x", "line 5: '1O' is not a number"),
        ("n;x\n1;#DIV/0!\n2;5\n3;7\n", "x", "line 2: '#DIV/0!'"),
        ("1.2.3\n4\n5\n6\n", None, "line 1: '1.2.3'"),
        ("x\n1.5\n2.5\n3,5\n", "x", "line 4"),
        ("n,x\n1,5\n2,6,5\n3,7\n4,8\n", "x", "line 3 has more cells"),
        ('n,x\n1,"5\n2,6\n3,7\n', "x", "line 2"),
        ("x\n1e999\n", "x", "too large"),
        ("t\n2024-02-28\n2024-02-30\n2024-03-01\n", "t", "line 3: '2024-02-30'"),
        ("Durée\n<1\n14\n10\n11\n", None, "line 2: '<1'"),
        ("Nom;Durée\nAl;12 min\nBo;14\nCy;10\nDi;11\n", 1, "line 2: '12 min'"),
        ("Taille (octets)\n1 234\n500\n3 400\n", "taille", "the columns are"),
        ("Durée\n1,5\n2,7\n3,1\n", 1, "no column 1"),
        ("1,12\n2,15\n3,9\n", 1, "separator="),
        ("a   b   c\n1   12  5\n2       6\n3   14  7\n4   15  8\n", 1, "line 3 has fewer"),
        ("client,durée\n1,12,5\n2,13,1\n3,14,2\n", "durée", "line 2 has more"),
        ("client, durée\n1,120\n2,34\n3,21\n", None, "column="),
        ("Date\n27-févr\n28-févr\n01-mars\n", None, "no year"),
        (PLAIN, "time", "the columns are 'n', 'Durée'"),
        (PLAIN, None, "column="),
        (PLAIN, 2, "no column 2"),
        ("x,x\n1,2.5\n", "x", "give its position"),
        ("", None, "no values"),
        ("x\n", "x", "no values"),
    ],
)
def test_faults_are_located(text, column, message):
    with pytest.raises(ValueError, match=message):
        read(text, column)


@pytest.mark.parametrize(
    ("text", "column", "values"),
    [
        ("Titre;x\nHello;212\n#1 Crush;290\n# a note\nHelp;140\n", "x", [212, 290, 140]),
        ("n;x\n#1;12\n#2;14\n", "x", [12, 14]),
        ("Date Heure x\n13/03/2024 09:00 12\n13/03/2024 09:05 14\n", "heure", [0, 300]),
        ("Date x\n13/03/2024 09:00 12\n13/03/2024 09:05 14\n", "x", [12, 14]),
        ('"x"\n"1" 4.5\n"2" 5.5\n"3" 6.5\n', "x", [4.5, 5.5, 6.5]),
        ("t\n23:55\n23:58\n00:01\n23:59\n00:05\n00:06\n", "t", [0, 180, 360, 240, 600, 660]),
        ("t\nmar. 9 avr. 2024 09:00\nmer. 10 avr. 2024 09:00\n", "t", [0, 86400]),
        ("Heure d’arrivée\n9h05\n10h\n10 h 10 min\n", "heure d'arrivée", [0, 3300, 3900]),
        ("Délai, en s\n1,5\n2,25\n", None, [1.5, 2.25]),
    ],
)
def test_files_that_are_easily_misread(text, column, values):
    assert read(text, column) == values


def test_a_total_at_the_foot_is_pointed_out():
    with pytest.warns(CourseWarning, match="line 4 looks like a summary"):
        read(";who;x\n;a;1\n;b;2\n;Total;3\n;Spread;1\n", "x")


def test_workbooks():
    dates = [START + datetime.timedelta(seconds=s) for s in OFFSETS[:4]]
    typed = [1234.5, "0,25", 17, "20 500,125"]
    book = workbook([["A title"], [], ["When", "Durée"], *zip(dates, typed, strict=True)])
    assert data.column_names(book) == ["When", "Durée"]
    assert data.read_column(book, "durée").tolist() == VALUES
    assert data.read_column(book, "when").tolist() == pytest.approx(OFFSETS[:4], abs=1e-3)
    with pytest.raises(ValueError, match="row 3: 'oops'"):
        data.read_column(workbook([["x"], [1], ["oops"], [2]]))
    with pytest.raises(ValueError, match="Sheet"):
        data.read_column(book, sheet="Feuil2")
    with pytest.raises(ValueError, match="cannot be read"):
        data.read_column(book[:-40])


def test_oversized_files_are_refused_unread(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="stray cell"):
        data.read_column(workbook([["x"], [1]], XFD1000000=1))
    monkeypatch.setattr(_files, "MOST_BYTES", 10**6)
    packed = io.BytesIO(workbook([["x"], [1]]))
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2 * 10**6))
    with pytest.raises(ValueError, match="unpacked, has 2 MB"):
        data.read_column(packed.getvalue())
    (big := tmp_path / "big.csv").write_bytes(b"1\n" * 10**6)
    with pytest.raises(ValueError, match="over the limit"):
        data.read_column(big)


def test_what_is_not_a_table_is_refused(tmp_path):
    for path, message in [(tmp_path, "ordinary file"), (b"\xd0\xcf\x11\xe0\0\0\0\0", "old .xls")]:
        with pytest.raises(ValueError, match=message):
            data.read_column(path)
    with pytest.raises(FileNotFoundError):
        data.read_column(os.path.join(tmp_path, "absent.csv"))


def test_a_fault_far_below_the_sample_is_found():
    rows = itertools.chain(["n;x"], (f"{i};{i},5" for i in range(5000)), ["5000;oops"])
    with pytest.raises(ValueError, match="line 5002: 'oops'"):
        read("\n".join(rows), "x")
