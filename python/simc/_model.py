"""A model, and its runs."""
from __future__ import annotations

import dataclasses
import json
import pathlib
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._errors import CompileError, Error, Interrupted, ModelError, UsageError
from ._launchers import Build, Launcher, Path, Program, SourceFiles, SourceText
from ._options import Options
from ._outcome import Outcome
from ._process import Finished, execute
from ._progress import ShowProgress, showing
from ._records import Records, stamp_of

Value = bool | int | float | str | Path

EXPORT_VERSION = 1
EXIT_FAILED, EXIT_USAGE, EXIT_MODEL_ERROR = 1, 2, 3


class Model:
    """A model that is ready to run. As with 'simc run', it is built again whenever its files have changed.

    'help' lists its run options and parameters. After a run that failed or was interrupted, 'partial_outcome' has
    what there is of it.
    """

    def __init__(self, file: Path, *more_files: Path, include: Path | Iterable[Path] = (),
                 define: Mapping[str, Value] | None = None, libraries: str | Iterable[str] = (),
                 library_folders: Path | Iterable[Path] = (), debug: bool = False) -> None:
        """Builds .sim files and any foreign code. The keywords are simc's -I, -D, -l, -L and -g."""
        self._load(SourceFiles([file, *more_files], Build(include, define, libraries, library_folders, debug)))

    @classmethod
    def from_source(cls, text: str, name: str = 'model.sim', **build_options: Any) -> Model:
        """Builds a model's text, as if it were a file of that name in the current folder."""
        return cls.__new__(cls)._load(SourceText(text, name, Build(**build_options)))

    @classmethod
    def from_program(cls, program: Path) -> Model:
        """Takes a program that 'simc build' has made."""
        return cls.__new__(cls)._load(Program(program))

    def run(self, *,
            params: Mapping[str, Value] | Path | Iterable[Path] | None = None,
            seed: int | None = None,
            until: float | None = None,
            warm_up: float | None = None,
            replications: int | None = None,
            sweep: Mapping[str, Iterable[Value] | str] | None = None,
            scenarios: Mapping[str, Mapping[str, Value]] | Path | None = None,
            precision: Mapping[str, str] | str | None = None,
            records: bool | Path | None = None,
            progress: bool | ShowProgress | None = None,
            **options: Any) -> Outcome:
        """Does one run, or an experiment. Every run option is a keyword, with '_' for '-'.

        records=True keeps the records in a temporary file. 'progress' says whether to show any, or is called with each
        line of it; by default it is shown in a notebook and on a terminal.
        """
        common = {'params': params, 'seed': seed, 'until': until, 'warm_up': warm_up, 'replications': replications,
                  'sweep': sweep, 'scenarios': scenarios, 'precision': precision}
        keywords = {keyword: value for keyword, value in common.items() if value is not None} | options
        return self._run(keywords, [], records, progress)

    def __repr__(self) -> str:
        return f'<simc.Model {self._launcher.name}>'

    def _load(self, launcher: Launcher) -> Model:
        self._launcher = launcher
        self.partial_outcome: Outcome | None = None
        finished = self._build()
        self.help = finished.output
        self._options = Options(self.help)
        if 'export' not in self._options.value_names:
            raise Error(f"'{launcher.name}' is not a model that this version of simc has built")
        self._warnings = finished.errors
        print(self._warnings, end='', file=sys.stderr)
        return self

    def _build(self) -> Finished:
        finished = self._execute(['--help'])
        if finished.was_interrupted:
            raise KeyboardInterrupt
        if finished.status != 0:
            raise (CompileError if self._launcher.builds else Error)(self._message(finished))
        return finished

    def _execute(self, words: Sequence[str], progress: bool | ShowProgress | None = False) -> Finished:
        command = self._launcher.command()
        with showing(progress) as show:
            finished = execute([*command, *words], show)
        return dataclasses.replace(finished, errors=self._launcher.in_own_names(finished.errors))

    def _run(self, keywords: dict[str, Any], more_words: Sequence[str], records: bool | Path | None,
             progress: bool | ShowProgress | None) -> Outcome:
        records_folder = tempfile.TemporaryDirectory(prefix='simc-') if records is True else None
        if records_folder is not None:
            records = pathlib.Path(records_folder.name, 'records.sqlite')
        records_path = None if records is None or isinstance(records, bool) else pathlib.Path(records)
        earlier_records = records_path and stamp_of(records_path)
        if records_path is not None:
            # A Path drops the slash that marks a folder.
            keywords['records'] = f'{records}/' if isinstance(records, pathlib.Path) and not records.suffix else records

        with tempfile.TemporaryDirectory(prefix='simc-') as scratch:
            file = keywords['export'] = pathlib.Path(keywords.get('export') or f'{scratch}/export.json')
            words = self._options.words(keywords, pathlib.Path(scratch))
            self.partial_outcome = None
            earlier_export = stamp_of(file)
            finished = self._execute([*more_words, *words], progress)
            exported = read_export(file) if stamp_of(file) != earlier_export else {}

        has_records = records_path is not None and stamp_of(records_path) not in (None, earlier_records)
        finished = dataclasses.replace(finished, errors=finished.errors.removeprefix(self._warnings))
        outcome = Outcome(exported, finished.output, finished.errors,
                          Records(records_path, records_folder) if records_path and has_records else None)
        if finished.status != 0 or finished.was_interrupted:
            self.partial_outcome = outcome
            raise self._failure(finished, outcome, has_begun=bool(exported))
        print(outcome.messages, end='', file=sys.stderr)
        return outcome

    def _failure(self, finished: Finished, outcome: Outcome, has_begun: bool) -> BaseException:
        if finished.was_interrupted:
            said = finished.errors.strip() or 'stopped by Ctrl-C'
            return Interrupted(f"{said}\nWhat had finished is in the model's .partial_outcome.", outcome)
        if finished.status == EXIT_FAILED and not has_begun:
            self._build()  # which raises the error if the model has been edited into one that does not build
        kind = {EXIT_USAGE: UsageError, EXIT_MODEL_ERROR: ModelError}.get(finished.status, Error)
        return kind(self._message(finished), outcome)

    def _message(self, finished: Finished) -> str:
        lines = [line for line in finished.errors.rstrip().split('\n') if not line.startswith('Run with --help for ')]
        how = f'signal {finished.status - 128}' if finished.status > 128 else f'status {finished.status}'
        if finished.status > 128 or lines == ['']:
            lines.append(f'{self._launcher.name} ended with {how}')
        return '\n'.join(lines).strip()


def read_export(file: pathlib.Path) -> dict[str, Any]:
    try:
        exported: dict[str, Any] = json.loads(file.read_bytes())
    except ValueError:  # a run that was stopped leaves it empty
        return {}
    if exported['version'] != EXPORT_VERSION:
        raise Error('the model was built by another version of simc than this package is from')
    return exported
