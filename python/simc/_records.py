"""Reads the tables that --records wrote."""
from __future__ import annotations

import contextlib
import csv
import itertools
import json
import pathlib
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ._columns import column, frame, load_pandas
from ._errors import Error

if TYPE_CHECKING:
    import pandas

VERSION = 1
CSV_INDEX = 'simc-records.json'
ROWS_AT_ONCE = 100_000


def kind_of(declared: str, table: str) -> str:
    """Outside 'runs', only an unsigned long has no type, since SQLite cannot hold the largest."""
    return declared.lower() if declared not in ('', 'any') else 'any' if table == 'runs' else 'integer'


def table_of(kinds: dict[str, str], rows: Iterable[Sequence[Any]]) -> pandas.DataFrame:
    """A part at a time, since Python's own rows take ten times the memory."""
    rows = iter(rows)
    parts: dict[str, list[pandas.Series]] = {name: [] for name in kinds}
    while batch := list(itertools.islice(rows, ROWS_AT_ONCE)):
        for (name, kind), cells in zip(kinds.items(), zip(*batch)):
            parts[name].append(column(kind, cells))
    return frame({name: joined(kinds[name], pieces) for name, pieces in parts.items()})


def joined(kind: str, pieces: list[pandas.Series]) -> pandas.Series:
    if len({piece.dtype for piece in pieces}) == 1:
        return load_pandas().concat(pieces, ignore_index=True)
    # To join signed and unsigned integers, pandas would round them.
    return column(kind, [None if cell is load_pandas().NA else cell for piece in pieces for cell in piece.tolist()])


class Database:
    def __init__(self, path: pathlib.Path) -> None:
        self.index = path
        with self.connect() as database:
            self.version = database.execute('PRAGMA user_version').fetchone()[0]
            self.names = [name for name, in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]

    def connect(self) -> contextlib.closing[sqlite3.Connection]:
        return contextlib.closing(sqlite3.connect(self.index.as_uri() + '?mode=ro', uri=True))

    def read(self, name: str) -> pandas.DataFrame:
        with self.connect() as database:
            kinds = {title: kind_of(kind, name)
                     for title, kind in database.execute('SELECT name, type FROM pragma_table_info(?)', [name])}
            query = 'SELECT * FROM "{}"'.format(name.replace('"', '""'))
            try:
                return table_of(kinds, database.execute(query))
            except sqlite3.OperationalError:  # some text is not UTF-8, which is slower to allow for
                database.text_factory = lambda text: text.decode(errors='replace')
                return table_of(kinds, database.execute(query))


class CsvFolder:
    def __init__(self, path: pathlib.Path) -> None:
        self.index = path / CSV_INDEX
        index = json.loads(self.index.read_bytes())
        self.version = index['version']
        self.tables = {table['name']: table for table in index['tables']}
        self.names = list(self.tables)

    def read(self, name: str) -> pandas.DataFrame:
        kinds = {entry['name']: kind_of(entry['type'], name) for entry in self.tables[name]['columns']}
        # A row of the model's own has all its fields.
        empty_text = None if name in ('runs', 'visits') else ''

        def cell(kind: str, text: str) -> Any:
            if not text:
                return empty_text if kind == 'text' else None
            if kind == 'any':
                with contextlib.suppress(ValueError):
                    return int(text) if text.removeprefix('-').isdigit() else float(text)
            return text.removeprefix("'")

        csv.field_size_limit(max(csv.field_size_limit(), 2**31 - 1))
        path = self.index.parent / self.tables[name]['file']
        with open(path, encoding='utf-8', errors='replace', newline='') as file:
            rows = itertools.islice(csv.reader(file), 1, None)
            return table_of(kinds, (list(map(cell, kinds.values(), row)) for row in rows))


class Records(Mapping[str, 'pandas.DataFrame']):
    """The tables of a records file or folder, by name. Each is read when it is first asked for."""

    def __init__(self, path: str | pathlib.Path, owner: object = None) -> None:
        """'owner' is kept for as long as this is, for the sake of a temporary file."""
        self.path = pathlib.Path(path).absolute()
        self._owner = owner
        self._tables: dict[str, pandas.DataFrame] = {}
        try:
            self._source: Database | CsvFolder = CsvFolder(self.path) if self.path.is_dir() else Database(self.path)
        except (OSError, ValueError, KeyError, sqlite3.Error) as problem:
            raise Error(f"cannot read '{path}' as records: {problem}") from None
        if not 1 <= self._source.version <= VERSION:
            raise Error(f"'{path}' does not hold records of a version that this package knows")
        self._stamp = stamp_of(self.path)

    def __getitem__(self, name: str) -> pandas.DataFrame:
        if name not in self:
            raise KeyError(f'there is no table {name!r}; the records have {", ".join(self)}')
        if name not in self._tables:
            if stamp_of(self.path) != self._stamp:
                raise Error(f"'{self.path}' has changed since this run; give each run its own file, or records=True")
            self._tables[name] = self._source.read(name)
        return self._tables[name]

    def __contains__(self, name: object) -> bool:
        return name in self._source.names

    def __iter__(self) -> Iterator[str]:
        return iter(self._source.names)

    def __len__(self) -> int:
        return len(self._source.names)

    def __repr__(self) -> str:
        return f'<simc.Records: {", ".join(self)}>'

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the tables, since the file may not outlive this process."""
        return dict, (dict(self),)


def stamp_of(records: pathlib.Path) -> tuple[int, int] | None:
    """Differs each time that the records are written. None if there are none."""
    try:
        status = (records / CSV_INDEX if records.is_dir() else records).stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns
