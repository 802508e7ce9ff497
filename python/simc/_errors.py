"""The ways in which building or running a model ends badly."""
from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._outcome import Outcome

# An earlier warning, or the source that it quotes, may have the same words in it.
PLACE = re.compile(r'^(?! *\d+ \| )((?:(?!: warning: |: note: ).)+?):(\d+):(\d+): error: ', re.M)
MOST_LINES = 40


class Error(Exception):
    """simc has failed. This class itself is for a cause outside the model, such as a full disk.

    'message' is all that simc said. 'file', 'line' and 'column' are the place of the first error, if it has one.
    'outcome' has the runs that ended and what they printed, if any began.
    """

    def __init__(self, message: str, outcome: Outcome | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.outcome = outcome
        place = PLACE.search(message)
        self.file: str | None = place[1] if place else None
        self.line: int | None = int(place[2]) if place else None
        self.column: int | None = int(place[3]) if place else None

    def __str__(self) -> str:
        # Each of a thousand runs may have failed. The last line counts them.
        lines = self.message.split('\n')
        if len(lines) <= MOST_LINES + 2:
            return self.message
        place = PLACE.search(self.message)
        first = max(0, self.message.count('\n', 0, place.start()) - 1) if place else 0
        shown = lines[first:-1][:MOST_LINES]
        return '\n'.join([*shown, f"({len(lines) - len(shown) - 1} more lines are in the error's .message)", lines[-1]])


class CompileError(Error):
    """The model does not build."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this instead of Python's frames, since the mistake is in none of them."""
        return [f'CompileError: {self}']


class ModelError(Error):
    """A run has met an error in the model, such as an index out of range."""


class UsageError(Error, ValueError):
    """An option, a parameter or a checkpoint is wrong."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped the model. 'outcome' has the runs that had finished."""

    def __init__(self, message: str, outcome: Outcome | None = None) -> None:
        super().__init__(message)
        self.outcome = outcome

    def _render_traceback_(self) -> list[str]:
        return [f'Interrupted: {self}']
