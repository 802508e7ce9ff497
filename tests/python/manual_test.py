"""The Python examples of the manual. The notebook's tests have the magic."""
import pathlib
from typing import Any

from .support import SOURCE, example


def test_the_examples_work() -> None:
    pathlib.Path('samples').symlink_to(SOURCE / 'samples')
    names: dict[str, Any] = {}
    exec(example('python-start') + example('python-errors'), names)
    assert names['waits']['doctors'] > names['waits']['nurses'] > 0
