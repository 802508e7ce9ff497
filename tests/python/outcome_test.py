"""The tables, and how an outcome is shown."""
import gc
import math
import pathlib
import pickle
import re
from typing import Any

import pandas
import pytest

import simc

from .support import probe_command

TYPES = {'run': 'int64', 'seed': 'int64', 'status': 'object', 'customers': 'int64', 'rate': 'float64',
         'label': 'object', 'is_open': 'bool', 'finish_time': 'float64', 'served': 'int64', 'was_busy': 'bool',
         'date': 'object', 'code': 'object', 'serial': 'int64', 'limit': 'float64'}


def types_of(table: pandas.DataFrame) -> dict[str, str]:
    return {name: str(kind) for name, kind in table.dtypes.items()}


@pytest.mark.parametrize('keywords', [{}, {'replications': 2}, {'protocol': 'optimistic', 'threads': 2}])
def test_columns_have_the_types_that_the_model_gave(model: simc.Model, keywords: dict[str, Any]) -> None:
    results = model.run(**keywords).results
    assert types_of(results[list(TYPES)]) == TYPES
    assert results.loc[0, ['finish_time', 'date', 'code', 'serial', 'limit']].tolist() == [
        1.7e9, '2024-01-02', '007', 2**53 + 1, math.inf]


def test_types_survive_a_checkpoint(model: simc.Model) -> None:
    whole = model.run(checkpoint='saved', checkpoint_every=1, until=1000).results
    pandas.testing.assert_frame_equal(model.run(resume='saved').results, whole)


def test_text_that_looks_like_something_else_stays_text(model: simc.Model) -> None:
    labels = ['Inf', 'NaN', 'null', 'true', '=1+1', '1e3']
    assert model.run(sweep={'label': labels}).results.code.tolist() == labels


def test_a_gap_leaves_integers_exact(model: simc.Model) -> None:
    results = model.run(sweep={'customers': [1, 2]}, seed=2**64 - 1).results
    assert results.others.dtype == 'Int64' and results.others.tolist() == [pandas.NA, 1]
    assert results.seed.tolist() == [2**64 - 1] * 2


def test_the_file_of_results_reads_as_the_manual_says(model: simc.Model) -> None:
    model.run(results='stays.json')
    assert pandas.read_json('stays.json').finish_time.dtype.kind == 'M'
    careful = pandas.read_json('stays.json', convert_dates=False, dtype=False, precise_float=True)
    assert careful.loc[0, ['finish_time', 'code', 'date']].tolist() == [1.7e9, '007', '2024-01-02']


def test_the_summary_is_the_table_of_the_command_line(model: simc.Model) -> None:
    outcome = model.run(sweep={'rate': [1, 2]}, replications=10)
    printed = probe_command('--sweep', 'rate=1,2', '--replications', '10')
    assert f'{outcome.output}\n{outcome!r}\n' == printed
    stay = outcome.summary[outcome.summary.result == 'stay']
    assert stay.rate.dtype == 'float64' and stay.runs.tolist() == [10, 10]
    by_rate = outcome.results.groupby('rate').stay
    assert stay['mean'].tolist() == pytest.approx(by_rate.mean().tolist(), rel=1e-12)
    assert stay.half_width.tolist() == pytest.approx((2.262157 * by_rate.sem()).tolist(), rel=1e-6)
    code = outcome.summary[outcome.summary.result == 'code']
    assert code['mean'].isna().all() and code.text.tolist() == ['007', '007']


def test_a_single_run_has_a_summary_too(model: simc.Model) -> None:
    outcome = model.run()
    stay = outcome.summary.set_index('result').loc['stay']
    assert (stay.runs, stay['mean']) == (1, outcome.results.stay[0]) and math.isnan(stay.half_width)


def test_scenarios_have_paired_differences(model: simc.Model) -> None:
    outcome = model.run(scenarios={'as "it" is': {}, 'faster': {'rate': 2.0, 'is_open': False}}, replications=10,
                        show=['stay', 'served'])
    summary = outcome.summary.set_index(['result', 'scenario'])
    assert set(outcome.summary.result) == {'stay', 'served'} and 'code' in outcome.results
    stays = outcome.results.pivot(index='seed', columns='scenario', values='stay')
    differences = stays['faster'] - stays['as "it" is']
    assert summary.difference['stay', 'faster'] == pytest.approx(differences.mean(), rel=1e-12)
    assert summary.difference_half_width['stay', 'faster'] == pytest.approx(2.262157 * differences.sem(), rel=1e-6)
    assert math.isnan(summary.difference['stay', 'as "it" is'])


def test_precision_decides_the_number_of_runs(model: simc.Model) -> None:
    outcome = model.run(precision={'stay': '25%'}, replications=1000)
    stay = outcome.summary.set_index('result').loc['stay']
    assert 10 <= stay.runs == len(outcome.results) < 1000 and stay.half_width <= 0.25 * stay['mean']


def test_a_notebook_gets_a_table_in_which_text_is_only_text(model: simc.Model) -> None:
    page = model.run(params={'label': '<script>'}, replications=2)._repr_html_()
    assert page is not None and '<script>' not in page
    assert re.search(r'<tr><td[^>]*>code</td><td>2</td><td>&lt;script&gt;</td>', page)


def test_a_run_with_no_results_has_empty_tables(model: simc.Model) -> None:
    outcome = model.run(survey=True)
    assert outcome.results.empty and outcome.summary.empty and outcome._repr_html_() is None
    assert repr(outcome) == outcome.output.rstrip('\n') != ''


@pytest.mark.parametrize('records', [True, 'kept.sqlite', 'kept/', pathlib.Path('kept')])
def test_records_keep_their_types(model: simc.Model, records: bool | str | pathlib.Path) -> None:
    outcome = model.run(records=records, replications=2, params={'label': "'=1,\"2\"\n"})
    assert set(outcome.records) == {'runs', 'visits', 'levels', 'sales'}
    sales = outcome.records['sales']
    assert types_of(sales.drop(columns='entity')) == {
        'run': 'int64', 'time': 'float64', 'number': 'int64', 'price': 'float64', 'is_large': 'bool', 'code': 'object',
        'serial': 'uint64'}
    pandas.testing.assert_frame_equal(outcome.records['runs'], outcome.results)
    assert sales.code.tolist() == ['', "'=1,\"2\"\n", "'=1,\"2\"\n"] * 2
    assert sales.serial.tolist() == [1, 1, 2**64 - 1] * 2
    assert outcome.records['visits'].groupby('run').left.max().tolist() == outcome.results.stay.tolist()


def test_records_are_the_same_in_parts_and_in_either_form(model: simc.Model, monkeypatch: pytest.MonkeyPatch) -> None:
    expected = dict(model.run(records=True, until=1.5, replications=5).records)
    assert expected['visits'].left.isna().any()
    monkeypatch.setattr('simc._records.ROWS_AT_ONCE', 2)
    for path in ('kept.sqlite', 'kept/'):
        model.run(records=path, until=1.5, replications=5)
        for name, table in simc.Records(path).items():
            pandas.testing.assert_frame_equal(table, expected[name])


def test_records_are_never_those_of_another_run(model: simc.Model) -> None:
    first = model.run(records='kept.sqlite')
    model.run(records='kept.sqlite', seed=2)
    with pytest.raises(simc.Error, match='has changed since this run'):
        first.records['sales']
    with pytest.raises(simc.UsageError) as failed:
        model.run(records='kept.sqlite', seed=-1)
    assert failed.value.outcome is not None
    with pytest.raises(simc.Error, match='records=True'):
        failed.value.outcome.records


def test_temporary_records_last_as_long_as_they_are_wanted(model: simc.Model) -> None:
    outcome = model.run(records=True)
    records, copy = outcome.records, pickle.loads(pickle.dumps(outcome))
    assert isinstance(records, simc.Records)
    path = records.path
    del outcome, records
    gc.collect()
    assert not path.parent.exists()
    assert len(copy.records['sales']) == copy.results.served[0] == 3
