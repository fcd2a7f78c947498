"""An archive from which Moodle gives each student their own file."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from coursekit.marking._records.gradebooks import as_gradebook
from coursekit.marking._records.people import Directory
from coursekit.marking._records.term import Register, write_file


def pack(register: Register, files: Mapping[str, Path], target: Path) -> None:
    """Write the archive of these files, by stamp, if the gradebook is Moodle's."""
    book = as_gradebook(register.gradebook)
    if not (book and book.is_moodle):
        return
    holders, content = register.by_student, io.BytesIO()
    directory = Directory(holders)
    with zipfile.ZipFile(content, "w") as archive:
        for entry in book.entries:
            found = [holders[student] for student in directory.find(entry.student.name, entry.ids)]
            if len(found) == 1 and (path := files.get(found[0].stamp)):
                # Moodle splits the name at underscores, and takes the number that comes second.
                name = re.sub(r"[\W_]+", " ", entry.student.name).strip()
                label = f"{name}_{entry.student.id}_assignsubmission_file_{found[0].stem}"
                item = zipfile.ZipInfo(label + path.suffix)
                archive.writestr(item, path.read_bytes(), zipfile.ZIP_DEFLATED)
    write_file(target, content.getvalue())
