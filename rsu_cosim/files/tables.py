"""The one reader and writer of CSV tables. The reader takes them as people really save them."""

import csv
import gzip
import re
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from functools import partial
from itertools import chain, compress, islice
from pathlib import Path
from typing import Any

import numpy as np

from rsu_cosim import limits
from rsu_cosim.arrays import Ints
from rsu_cosim.errors import InputError
from rsu_cosim.files import atomic, layout
from rsu_cosim.files.cells import Notation, cell_of
from rsu_cosim.files.layout import Aliases, Header, Required
from rsu_cosim.files.source import open_input
from rsu_cosim.files.table import Table

__all__ = ["Table", "read_chunks", "read_table", "write_table"]

_HEADER_WITHIN_LINES = 100
_LINE_CHARACTERS = 2**20
_CHUNK_ROWS = 2**14
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')


def read_table(path: Path, columns: Aliases, required: Required) -> Table:
    """Read a whole table, keeping the `columns` that it has under their own names.

    Titles match a name or one of its aliases whatever their case, spaces, underscores or unit in
    brackets. The header is the row that holds one of the `required` sets of columns.
    """
    chunks = list(_chunks(path, columns, required, limits.IN_MEMORY_BYTES))
    cells = {
        name: [cell for chunk in chunks for cell in chunk.cells[name]] for name in chunks[0].cells
    }
    return Table(path, cells, np.concatenate([chunk.rows for chunk in chunks]), chunks[0].notation)


def read_chunks(path: Path, columns: Aliases, required: Required) -> Iterator[Table]:
    """Stream a table as `read_table` reads it, in one or more parts. A part may have no rows."""
    return _chunks(path, columns, required, limits.UNPACKED_BYTES)


def write_table(path: Path, columns: Mapping[str, Any]) -> None:
    """Write equally long `columns` as UTF-8 CSV, gzipped if the name ends in `.gz`.

    Names and numbers read back exactly. None and NaN become empty cells.
    """
    length = max(map(len, columns.values()), default=0)
    with atomic.writing(path) as draft, draft.open("wb") as file:
        is_packed = path.suffix.lower() == ".gz"
        with gzip.GzipFile("", "wb", 6, file, mtime=0) if is_packed else nullcontext(file) as out:
            out.write(f"{','.join(_written(list(columns)))}\n".encode())
            for start in range(0, length, _CHUNK_ROWS):
                part = [
                    _written(values[start : start + _CHUNK_ROWS]) for values in columns.values()
                ]
                out.write("".join(f"{','.join(row)}\n" for row in zip(*part, strict=True)).encode())


def _written(values: Any) -> list[str]:
    values = values.tolist() if hasattr(values, "tolist") else values
    cells = [cell_of(value) if value == value else "" for value in values]
    if not _NEEDS_QUOTES.search("".join(cells)):
        return cells
    return [
        '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
        for cell in cells
    ]


def _chunks(path: Path, columns: Aliases, required: Required, limit: int) -> Iterator[Table]:
    with open_input(path, limit) as stream, layout.decoded(stream, path) as text:
        lines = iter(partial(text.readline, _LINE_CHARACTERS), "")
        try:
            delimiters, top = layout.split_declaration(list(islice(lines, _HEADER_WITHIN_LINES)))
            header = layout.find_header(top, delimiters, path, columns, required)
            notation = Notation(header.delimiter)
            for records, rows in _batches(chain(top, lines), header, path):
                yield _table(records, rows, header, path, notation)
        except UnicodeError as error:
            raise InputError(
                f"{path} is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV in UTF-8."
            ) from error


def _batches(
    lines: Iterator[str], header: Header, path: Path
) -> Iterator[tuple[list[list[str]], Ints]]:
    """The records below the header with their row numbers, some thousands at a time."""
    # One more line gives a last, empty record, unless an open quote swallows it.
    records = islice(layout.records(chain(lines, ["\n"]), header.delimiter), header.row, None)
    row = header.row + 1
    batch: list[list[str]] = []
    while True:
        try:
            batch.extend(islice(records, _CHUNK_ROWS + 1 - len(batch)))
        except csv.Error:
            raise _open_quote(path, row + len(batch)) from None
        if not batch or (len(batch) <= _CHUNK_ROWS and batch[-1]):
            raise _open_quote(path, row + len(batch) - 1)
        yield batch[:-1], np.arange(row, row + len(batch) - 1)
        if len(batch) <= _CHUNK_ROWS:
            return
        row, batch = row + _CHUNK_ROWS, batch[-1:]


def _open_quote(path: Path, row: int) -> InputError:
    return InputError(
        f'{path}, row {row}: a cell does not end. Close its quote ("), or if the file was cut off, '
        "copy it again."
    )


def _table(
    records: list[list[str]], rows: Ints, header: Header, path: Path, notation: Notation
) -> Table:
    width = len(header.titles)
    if not all(len(record) == width and record[0].strip() for record in records):
        is_filled = [bool("".join(record).strip()) for record in records]
        records, rows = list(compress(records, is_filled)), rows[np.array(is_filled, np.bool_)]
        for record, row in zip(records, rows, strict=True):
            if surplus := "".join(record[width:]).strip():
                raise InputError(
                    f"{path}, row {row}: {surplus[:60]!r} stands past the header's {width} "
                    f"columns. Put quotes around any cell that holds {header.delimiter!r}."
                )
            record.extend([""] * (width - len(record)))
    cells = {name: [record[at] for record in records] for name, [at] in header.positions.items()}
    for column in cells.values():
        notation.learn(column)
    return Table(path, cells, rows, notation)
