"""Shows the model's line of progress, in a notebook or on a terminal."""
import contextlib
import html
import os
import re
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator

from ._notebook import display, is_in_notebook

ShowProgress = Callable[[str], object]


class NotebookBar:
    def __init__(self) -> None:
        self.name: str | None = None

    def show(self, line: str) -> None:
        percent = re.search(r'\((\d+)%\)', line)
        bar = f'<progress max="100" value="{percent[1]}"></progress>' if percent else '<progress></progress>'
        self.draw({'text/plain': line, 'text/html': f'{bar} {html.escape(line)}'})

    def erase(self) -> None:
        if self.name is not None:
            self.draw({'text/plain': '', 'text/html': ''})

    def draw(self, content: dict[str, str]) -> None:
        is_drawn = self.name is not None
        self.name = self.name or uuid.uuid4().hex
        display(content, display_id=self.name, update=is_drawn)


class TerminalLine:
    def __init__(self) -> None:
        self.width = 0

    def show(self, line: str) -> None:
        line = line[:shutil.get_terminal_size().columns - 1]  # a line that wraps could not be erased
        print('\r' + line.ljust(self.width), end='', file=sys.stderr, flush=True)
        self.width = len(line)

    def erase(self) -> None:
        if self.width != 0:
            print('\r' + ' ' * self.width + '\r', end='', file=sys.stderr, flush=True)


def is_watched() -> bool:
    return is_in_notebook() or (sys.stderr is not None and sys.stderr.isatty() and os.environ.get('TERM') != 'dumb')


@contextlib.contextmanager
def showing(progress: bool | ShowProgress | None) -> Iterator[ShowProgress]:
    """What to call with each line, for the 'progress' keyword of Model.run()."""
    if callable(progress):
        yield progress
    elif progress or (progress is None and is_watched()):
        place: NotebookBar | TerminalLine = NotebookBar() if is_in_notebook() else TerminalLine()
        try:
            yield place.show
        finally:
            place.erase()
    else:
        yield lambda line: None
