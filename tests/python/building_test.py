"""The forms of a model, and the errors."""
import os
import pathlib
import pickle
import shutil
import subprocess

import pytest

import simc

from .support import PROBE


def test_the_version_is_that_of_the_compiler() -> None:
    assert subprocess.check_output([simc.compiler(), '--version'], text=True) == f'simc {simc.__version__}\n'


def test_a_compile_error_has_simc_s_message_and_place() -> None:
    pathlib.Path('bad.sim').write_text('#warning "a:1:1: error: no"\nentity driver {} {\n  hold(rest);\n}\n')
    with pytest.raises(simc.CompileError) as failed:
        simc.Model('bad.sim')
    said = subprocess.run([str(simc.compiler()), 'check', 'bad.sim'], text=True, capture_output=True).stderr
    for error in (failed.value, pickle.loads(pickle.dumps(failed.value))):
        assert (str(error), error.file, error.line, error.column) == (said.strip(), 'bad.sim', 3, 8)


def test_text_is_like_a_file_in_the_current_folder() -> None:
    pathlib.Path('part.sim').write_text('\nint x = y;\n')
    with pytest.raises(simc.CompileError, match=r'^bank\.sim:1:\d+: error') as failed:
        simc.Model.from_source('entity driver {} { hold(rest); }', 'bank')
    assert failed.value.file == 'bank.sim'
    with pytest.raises(simc.CompileError) as failed:
        simc.Model.from_source('#include "part.sim"\nentity driver {} {}')
    assert (failed.value.file, failed.value.line) == (os.path.abspath('part.sim'), 2)


def test_what_is_missing_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    with pytest.raises(simc.CompileError, match='nothing.sim') as failed:
        simc.Model('nothing.sim')
    assert failed.value.line is None
    with pytest.raises(simc.Error, match="cannot run '.*nothing'"):
        simc.Model.from_program('nothing')
    with pytest.raises(simc.Error, match='is not a model'):
        simc.Model.from_program(simc.compiler())
    monkeypatch.setenv('SIMC', 'nothing')
    with pytest.raises(simc.Error, match=r"\$SIMC is 'nothing'"):
        simc.Model(PROBE)


def test_a_model_error_has_its_place_and_what_was_printed(model: simc.Model) -> None:
    line = next(number for number, text in enumerate(PROBE.read_text().splitlines(), 1) if 'if (fails)' in text)
    with pytest.raises(simc.ModelError, match="index 0 is out of range for 'nothing'") as failed:
        model.run(params={'fails': True})
    assert (failed.value.file, failed.value.line) == (str(PROBE), line)
    assert failed.value.outcome is not None and failed.value.outcome.output == '007\n'

    with pytest.raises(simc.ModelError, match=r'(?s)out of range.*more lines.*20 of 40 runs failed') as failed:
        model.run(sweep={'fails': [True, False]}, replications=20)
    assert failed.value.line == line and failed.value.message.count('out of range') > str(failed.value).count('out of')
    assert model.partial_outcome is not None and model.partial_outcome is failed.value.outcome
    assert model.partial_outcome.results.groupby('status').served.count().to_dict() == {'failed': 0, 'ok': 20}


def test_a_failure_outside_the_model_is_neither_kind(model: simc.Model) -> None:
    with pytest.raises(simc.Error, match='nowhere/r.csv') as failed:
        model.run(results='nowhere/r.csv')
    assert type(failed.value) is simc.Error


def test_a_model_follows_its_files(tmp_path: pathlib.Path, monkeypatch: pytest.MonkeyPatch,
                                   capsys: pytest.CaptureFixture[str]) -> None:
    source = tmp_path / '-a $(touch ran).sim'
    source.write_text('#include <one.sim>\n#warning "mind"\nentity driver {} { report(NAME, ONE); }\n')
    (tmp_path / 'parts').mkdir()
    (tmp_path / 'parts/one.sim').write_text('#define ONE 1\n')
    model = simc.Model(source.name, include='parts', define={'NAME': '"cost"'}, debug=True)
    assert model.run().output == 'cost = 1\n'
    assert capsys.readouterr().err.count('warning: ') == 1
    assert not (tmp_path / 'ran').exists()

    (tmp_path / 'parts/one.sim').write_text('#define ONE one\n')
    monkeypatch.chdir('parts')
    with pytest.raises(simc.CompileError, match="'one' is not declared"):
        model.run()


def test_a_built_program_needs_no_compiler(model: simc.Model, monkeypatch: pytest.MonkeyPatch) -> None:
    # The cache has the program that 'simc build' would make.
    expected = model.run().output
    programs = [path for path in pathlib.Path(os.environ['XDG_CACHE_HOME'], 'simc').iterdir() if not path.suffix]
    shutil.copy(next(path for path in programs if b'finish_time' in path.read_bytes()), 'probe')
    monkeypatch.setenv('SIMC', 'nothing')
    assert simc.Model.from_program('probe').run().output == expected
