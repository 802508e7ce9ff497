"""Makes pandas columns of the types that simc states, so that nothing is guessed from names or values."""
from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ._errors import Error

if TYPE_CHECKING:
    import pandas


def load_pandas() -> Any:
    """It takes longer to import than most models take to run, so that waits until a table is wanted."""
    try:
        import pandas
    except ModuleNotFoundError as missing:
        raise Error('the tables need pandas; install it with pip, or as python3-pandas on Debian') from missing
    return pandas


def column(kind: str, cells: Sequence[Any]) -> pandas.Series:
    """An empty cell is None. A number may come as its text."""
    series = load_pandas().Series
    if kind == 'real':
        return series(load_pandas().array(cells, dtype=object).astype('float64'))
    if kind not in ('integer', 'boolean'):
        return series(cells, dtype=object)
    values = [None if cell is None else int(cell) for cell in cells]
    known = [value for value in values if value is not None]
    has_gaps = len(known) < len(values)
    if kind == 'boolean':
        return series(values, dtype='boolean' if has_gaps else 'bool')
    if max(known, default=0) < 2**63:
        return series(values, dtype='Int64' if has_gaps else 'int64')
    return series(values, dtype=object if has_gaps or min(known) < 0 else 'uint64')


def frame(columns: dict[str, pandas.Series]) -> pandas.DataFrame:
    return load_pandas().DataFrame(columns)
