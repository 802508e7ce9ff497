"""The command that starts a model, for each form that a model may have."""
import abc
import os
import pathlib
from collections.abc import Iterable, Mapping
from typing import Any

from ._compiler import compiler
from ._errors import UsageError
from ._options import text_of
from ._sources import file_for

Path = str | os.PathLike[str]


def each(names: Path | Iterable[Path]) -> list[str]:
    return [os.fspath(names)] if isinstance(names, (str, os.PathLike)) else [os.fspath(name) for name in names]


class Build:
    """The compiler's options."""

    def __init__(self, include: Path | Iterable[Path] = (), define: Mapping[str, Any] | None = None,
                 libraries: str | Iterable[str] = (), library_folders: Path | Iterable[Path] = (),
                 debug: bool = False) -> None:
        self.words = [f'-I{pathlib.Path(folder).absolute()}' for folder in each(include)]
        for name, value in (define or {}).items():
            # 'true' would be 0 to #if.
            self.words.append(f'-D{name}=' + text_of(int(value) if isinstance(value, bool) else value, 'define'))
        self.words += [f'-L{pathlib.Path(folder).absolute()}' for folder in each(library_folders)]
        self.words += [f'-l{name}' for name in each(libraries)]
        self.words += ['-g'] if debug else []


class Launcher(abc.ABC):
    name: str
    builds = True

    @abc.abstractmethod
    def command(self) -> list[str]:
        """The words that come before the run options."""

    def in_own_names(self, messages: str) -> str:
        return messages


class SourceFiles(Launcher):
    def __init__(self, files: list[Path], build: Build) -> None:
        self.files = each(files)
        self.name = self.files[0]
        self.build = build
        self.folder = os.getcwd()

    def command(self) -> list[str]:
        # Messages name the files as they were given, while those names still lead to them.
        folder = '' if os.getcwd() == self.folder else self.folder
        files = [os.path.join(folder or ('.' if file.startswith('-') else ''), file) for file in self.files]
        return [str(compiler()), 'run', *files, *self.build.words]


class SourceText(Launcher):
    def __init__(self, text: str, name: str, build: Build) -> None:
        if not name or '/' in name:
            raise UsageError(f"a model's name is that of a file, with no folder, not {name!r}")
        self.text = text
        self.name = name if name.endswith('.sim') else name + '.sim'
        self.build = build
        self.folder = os.getcwd()

    def command(self) -> list[str]:
        self.file = file_for(self.text, self.name)
        return [str(compiler()), 'run', str(self.file), f'-I{self.folder}', *self.build.words]

    def in_own_names(self, messages: str) -> str:
        return messages.replace(f'{self.file.parent}/', '')


class Program(Launcher):
    builds = False

    def __init__(self, program: Path) -> None:
        self.name = os.fspath(program)
        self.path = pathlib.Path(program).absolute()

    def command(self) -> list[str]:
        return [str(self.path)]
