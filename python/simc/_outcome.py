"""What a run or an experiment gave. Every figure is simc's own, from the file of --export."""
from __future__ import annotations

import functools
import html
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._columns import column, frame
from ._errors import Error

if TYPE_CHECKING:
    import pandas

MOST_ROWS_SHOWN = 100
MOST_OUTPUT_SHOWN = 10_000


class Outcome:
    """What Model.run() returns. 'output' is what the model printed, and 'messages' what went to standard error."""

    def __init__(self, exported: dict[str, Any], output: str, messages: str,
                 records: Mapping[str, pandas.DataFrame] | None) -> None:
        self.output = output
        self.messages = messages
        self._exported = exported
        self._records = records

    @functools.cached_property
    def results(self) -> pandas.DataFrame:
        """A row for each run: its number, seed, status and parameters, and what it reported."""
        return self._table('results')

    @functools.cached_property
    def summary(self) -> pandas.DataFrame:
        """A row for each result at each point: its mean, and half the width of the 95% interval."""
        return self._table('summary')

    @property
    def records(self) -> Mapping[str, pandas.DataFrame]:
        """The tables 'runs', 'visits' and 'levels', and those that the model names."""
        if self._records is None:
            raise Error('there are no records; they need run(records=True), and a run that has ended')
        return self._records

    def _table(self, name: str) -> pandas.DataFrame:
        return frame({entry['name']: column(entry['type'], entry['cells']) for entry in self._exported.get(name, [])})

    def _shown(self) -> tuple[list[list[str]], str]:
        """The table's heading and rows as simc words them, if it has rows, and the notes under it."""
        rows = self._exported.get('table', [])
        notes = self._exported.get('notes', '')
        if (more := len(rows) - 1 - MOST_ROWS_SHOWN) > 0:
            notes = f'{more} more rows are in .summary.\n{notes}'
        return rows[:1 + MOST_ROWS_SHOWN] if len(rows) > 1 else [], notes.strip()

    def _is_text(self, place: int) -> bool:
        return bool(place < self._exported['text_columns'])

    def _shown_output(self) -> str:
        more = len(self.output) - MOST_OUTPUT_SHOWN
        return self.output[:MOST_OUTPUT_SHOWN] + (f'\n({more} more characters are in .output)' if more > 0 else '')

    def __repr__(self) -> str:
        rows, notes = self._shown()
        if not rows:
            return self._shown_output().removesuffix('\n') or '<simc.Outcome: no results and no output>'
        widths = [max(map(len, cells)) for cells in zip(*rows)]
        pads = [str.ljust if self._is_text(place) else str.rjust for place in range(len(widths))]
        lines = ['  '.join(pad(cell, width) for pad, cell, width in zip(pads, row, widths)) for row in rows]
        return '\n'.join(lines + (['', notes] if notes else []))

    def _repr_html_(self) -> str | None:
        rows, notes = self._shown()
        if not rows:
            return None

        def line(tag: str, row: list[str]) -> str:
            starts = [f'{tag} style="text-align: left"' if self._is_text(place) else tag for place in range(len(row))]
            cells = ''.join(f'<{start}>{html.escape(cell)}</{tag}>' for start, cell in zip(starts, row))
            return f'<tr>{cells}</tr>\n'

        parts = ['<table class="dataframe">\n<thead>', line('th', rows[0]), '</thead>\n<tbody>',
                 *(line('td', row) for row in rows[1:]), '</tbody>\n</table>\n',
                 *(f'<p>{html.escape(note)}</p>\n' for note in notes.splitlines() if note)]
        if self.output:
            output = html.escape(self._shown_output())
            parts.append(f'<details><summary>Output</summary><pre>{output}</pre></details>\n')
        # MathJax would take text between two dollar signs for a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">\n{"".join(parts)}</div>'
