"""Gives a file to a model that is only text."""
import functools
import hashlib
import os
import pathlib
import stat
import tempfile


@functools.cache
def folder_of_this_process() -> 'tempfile.TemporaryDirectory[str]':
    return tempfile.TemporaryDirectory(prefix='simc-')


def is_private(folder: pathlib.Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return False
    return (stat.S_ISDIR(status.st_mode) and status.st_uid == os.geteuid() and status.st_mode & 0o022 == 0
            and os.access(folder, os.W_OK))


def file_for(text: str, name: str) -> pathlib.Path:
    """The path is built into the program, so the same text gets the same path, and is built only once.

    It lies in simc's cache, which removes it with the program.
    """
    cache = pathlib.Path(os.environ.get('XDG_CACHE_HOME') or os.path.expanduser('~/.cache'), 'simc').absolute()
    content = text.encode()
    folder = cache if is_private(cache) else pathlib.Path(folder_of_this_process().name)
    folder /= hashlib.sha256(content).hexdigest()[:32] + '.source'
    folder.mkdir(exist_ok=True)
    folder.touch()
    path = folder / name
    if not path.exists() or path.read_bytes() != content:
        # Another process may be reading it.
        with tempfile.NamedTemporaryFile(dir=folder, delete=False) as draft:
            draft.write(content)
        os.replace(draft.name, path)
    return path
