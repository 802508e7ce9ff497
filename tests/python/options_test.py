"""Keywords, and the command lines that they become."""
import json
import pathlib
import re
from typing import Any

import numpy
import pytest

import simc

from .support import probe_command

AWKWARD = ['$(touch ran) `touch ran`; touch ran', '--seed', 'other.sim', '-Ix', 'a=b', '[a b]', ' "it\'s" \\ é\n', '']


def test_every_option_in_the_help_is_a_keyword(model: simc.Model, monkeypatch: pytest.MonkeyPatch) -> None:
    class Started(Exception):
        pass

    def start(command: list[str], **_: object) -> None:
        raise Started(command)

    entries = re.findall(r'^ +(?:-\w,)?(--\S+)( \S)?', probe_command('--help'), re.M)
    assert len(entries) > 30
    monkeypatch.setattr('subprocess.Popen', start)
    for option, value_name in entries:
        if option == '--help':
            continue
        keywords: dict[str, Any] = {option[2:].replace('-', '_'): 'value' if value_name else True}
        with pytest.raises(Started) as started:
            model.run(**keywords)
        assert (f'{option}=value' if value_name else option) in started.value.args[0]


def test_a_run_is_that_of_the_command_line(model: simc.Model) -> None:
    outcome = model.run(params={'customers': 5, 'rate': 0.5, 'is_open': False}, seed=7, protocol='optimistic',
                        threads=2, disable=['warp', 'probes'], max_steps=1e6, profile=False, until=None)
    assert outcome.output == probe_command('-p', 'customers=5', '-p', 'rate=0.5', '--seed', '7')
    assert outcome.results.loc[0, ['seed', 'customers', 'rate', 'is_open']].tolist() == [7, 5, 0.5, False]


def test_files_are_written_where_they_are_asked_for(model: simc.Model, tmp_path: pathlib.Path) -> None:
    (tmp_path / 'few.toml').write_text('customers = 2\n')
    outcome = model.run(params='few.toml', param={'rate': 4}, results=tmp_path / 'r.json', report='-r.html',
                        export='o.json', trace='trace.txt', trace_time=(None, 0))
    assert outcome.results.loc[0, ['customers', 'rate']].tolist() == [2, 4]
    assert json.loads((tmp_path / 'r.json').read_text())[0]['stay'] == outcome.results.stay[0]
    assert {path.name for path in tmp_path.iterdir()} == {'few.toml', 'r.json', '-r.html', 'o.json', 'trace.txt'}
    assert (tmp_path / 'trace.txt').stat().st_size > 0


@pytest.mark.parametrize('text', AWKWARD)
def test_text_reaches_the_model_as_it_is(model: simc.Model, tmp_path: pathlib.Path, text: str) -> None:
    assert model.run(params={'label': text}).results.code[0] == text
    assert model.run(sweep={'label': [text, 'x']}).results.code.tolist() == [text, 'x']
    assert model.run(scenarios={'one': {'label': text}}).results.code[0] == text
    assert list(tmp_path.iterdir()) == []


def test_values_may_be_from_numpy_and_keep_their_digits(model: simc.Model) -> None:
    rates = numpy.array([0.1 + 0.2, 1e-7])
    results = model.run(sweep={'rate': rates, 'customers': range(1, 3)}, replications=numpy.int64(1),
                        params={'is_open': numpy.bool_(False)}).results
    assert results.rate.tolist() == [0.1 + 0.2, 0.1 + 0.2, 1e-7, 1e-7]
    assert results.customers.tolist() == [1, 2, 1, 2]
    assert not results.is_open.any()
    assert model.run(sweep={'customers': '1:3'}).results.served.tolist() == [1, 2, 3]


@pytest.mark.parametrize('keywords, kind, message', [
    ({'replication': 3}, TypeError, "did you mean 'replications'"),
    ({'customers': 3}, TypeError, 'params='),
    ({'seed': [1, 2]}, TypeError, 'seed takes one value'),
    ({'report': True}, TypeError, 'report takes FILE.html'),
    ({'profile': 'no'}, TypeError, 'True or False'),
    ({'params': {'rate': None}}, TypeError, r"params\['rate'\] takes a number"),
    ({'params': {'rate': [1, 2]}}, TypeError, r"params\['rate'\] takes a number"),
    ({'scenarios': {'one': 3}}, TypeError, 'a dict of parameters'),
    ({'sweep': {'label': ['a,b']}}, simc.UsageError, 'cannot contain a comma'),
    ({'sweep': {'rate': []}}, simc.UsageError, 'has no values'),
    ({'checkpoint': ''}, simc.UsageError, 'not an empty string'),
    ({'params': {'customer': 1}}, simc.UsageError, "did you mean 'customers'"),
    ({'params': {'customers': 1.5}}, simc.UsageError, 'takes a whole number'),
    ({'replications': 0}, simc.UsageError, 'from 1 to'),
])
def test_mistakes_name_their_cause(model: simc.Model, keywords: dict[str, Any], kind: type[Exception],
                                   message: str) -> None:
    with pytest.raises(kind, match=message):
        model.run(**keywords)
