"""Reading a large CSV file, beside pandas."""
import pathlib
import random
import subprocess

from .bench import Bench, Entry, peak_mebibytes, seconds
from .process import Command, Skipped
from .section import Rows, Section, each

PYTHON = '/usr/bin/python3'
ROWS = 500_000
WARDS = ('Cardiology', 'Oncology', '"Ear, nose and throat"', 'Surgery')

# Prints what table.sim does.
WITH_PANDAS = '''
import sys, time, pandas
started = time.perf_counter()
table = pandas.read_csv(sys.argv[1], sep=sys.argv[2], decimal=sys.argv[3])
total = sum(table[name].sum() for name in ('number', 'arrives', 'stay', 'cost', 'priority'))
print(f"{len(table)} {(table['ward'] == 'Surgery').sum()} {total:.8g}")
print(time.perf_counter() - started)
'''


def write_table(path: pathlib.Path, rows: int, separator: str, mark: str) -> None:
    draw = random.Random(1)
    with path.open('w') as table:
        print('number', 'arrives', 'stay', 'cost', 'priority', 'ward', sep=separator, file=table)
        for row in range(rows):
            figures = f'{row * 1.7:.4f}', f'{draw.expovariate(0.1):.6f}', f'{draw.uniform(10, 90000):.2f}'
            print(row, *(figure.replace('.', mark) for figure in figures), draw.randrange(5), draw.choice(WARDS),
                  sep=separator, file=table)


def measure(bench: Bench, marks: tuple[str, str]) -> Rows:
    if subprocess.run([PYTHON, '-c', 'import pandas'], capture_output=True).returncode != 0:
        raise Skipped('there is no pandas; install the package `python3-pandas`')
    path = bench.scratch / 'table.csv'
    write_table(path, round(ROWS * bench.options.scale), *marks)
    size = path.stat().st_size
    pandas = Entry(Command([PYTHON, '-c', WITH_PANDAS, str(path), *marks], wants_memory=True))
    expected = pandas.run().output.splitlines()[0]
    model = Command([bench.program('tools/benchmarks/table.sim'), '-p', f'path={path}'], wants_memory=True)
    theirs, ours = bench.race(pandas, Entry(model, lambda output: output.strip() == expected))
    yield [f'{size / 1e6:.0f} MB', ours.cell('{:.2f} s', seconds), ours.over(theirs, seconds),
           theirs.problem or ours.cell('{:.2f}', lambda run: run.seconds / theirs.median(
               lambda other: float(other.output.splitlines()[1]))),
           ours.cell('{:.1f}', lambda run: peak_mebibytes(run) * 2**20 / size)]


SECTION = Section(
    'tables', 'A large table',
    'The model reads a CSV file, and then every cell by its row and name; pandas reads it and sums its columns.\n'
    'The targets are twice the time of pandas, and five times the size of the file.',
    ['File', 'Time', "Over pandas' time", 'Without its start', "Memory over the file's size"],
    each(measure, {'points': (',', '.'), 'commas': (';', ',')}))
