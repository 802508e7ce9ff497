"""What --records adds to a run."""
from .bench import Bench, Work, peak_mebibytes, seconds
from .section import Rows, Section, each

WORK = Work('tools/benchmarks/visits.sim', dict(visits=1_000_000), 'visits')


def measure(bench: Bench, name: str) -> Rows:
    recording = bench.model(WORK, 'sequential', '--records', f'{bench.scratch}/{name}', wants_memory=True)
    plain, recorded = bench.race(bench.model(WORK), recording)
    yield [plain.cell('{:.2f} s', seconds),
           plain.problem or recorded.cell('{:.2f} s', lambda run: run.seconds - plain.median(seconds)),
           recorded.cell('{:.0f} MiB', peak_mebibytes)]


SECTION = Section(
    'records', 'A million visits, recorded',
    'Each visit to a pool is a row, and brings two changes of its levels. The target is to add under two seconds.',
    ['Without', 'Added by --records', 'Peak memory'],
    each(measure, {'sqlite': 'visits.sqlite', 'csv': 'visits-csv/'}))
