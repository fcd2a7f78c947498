"""Small files for the tests of the readers."""

import io

import openpyxl


def content(text):
    return text.replace("|", "\n").encode() if isinstance(text, str) else text


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def workbook(rows, style=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
        for cell in book.active[book.active.max_row] if style else ():
            cell.number_format = style
    return saved(book)
