"""Shapes of work that defeat some event sets and buffers, each at two sizes."""
import dataclasses
from collections.abc import Callable

from .bench import Bench, Series, Work, nanoseconds_per_event, peak_mebibytes
from .circuit import circuit_work
from .ranks import MILLION
from .section import Rows, Section, each

# A quadratic run of these would take from minutes to hours.
BACKLOG_SECONDS = 60


@dataclasses.dataclass(frozen=True)
class Shape:
    work: Work
    unit: str
    target: str = ''
    time_limit: float = 120
    remark: Callable[[Series, float], str] = lambda series, size: ''


def bytes_each(series: Series, entities: float) -> str:
    return '' if series.problem else f' ({series.median(peak_mebibytes) * 2**20 / entities:.0f} bytes each)'


def figures(series: Series, remark: str = '') -> list[str]:
    return [series.cell('{:,.0f}', nanoseconds_per_event),
            '' if series.problem else series.cell('{:,.1f}', peak_mebibytes) + remark]


def measure(bench: Bench, shape: Shape) -> Rows:
    def size(work: Work) -> float:
        return float(bench.scaled(work).parameters[work.size])

    row, series = [], Series()
    for work in (shape.work, shape.work.times(10)):
        series = Series(problem='not run') if series.problem else bench.repeat(
            bench.model(work, bench.options.shapes_protocol, wants_memory=True, time_limit=shape.time_limit))
        row += figures(series, shape.remark(series, size(work)))
    yield [f'{size(shape.work):,.0f} {shape.unit}', *row, shape.target]


def ties(bench: Bench) -> Rows:
    row = []
    for copies in (1, 10):
        work = circuit_work(bench, copies, vectors=100)
        row += figures(bench.repeat(bench.model(work, bench.options.shapes_protocol, wants_memory=True)))
    yield ['one copy of the netlist', *row, '']


def model(name: str, size: str, **parameters: float | str) -> Work:
    return Work(f'tools/benchmarks/{name}.sim', parameters, size)


def backlog(taken_by: str) -> Shape:
    return Shape(model('backlog', 'backlog', backlog=100_000, taken_by=taken_by), 'messages buffered', 'not quadratic',
                 BACKLOG_SECONDS)


def timeouts(cancels: str) -> Shape:
    return Shape(model('timeouts', 'duration', duration=1500, cancels=cancels), 'units of time', 'flat memory')


SECTION = Section(
    'shapes', 'Other shapes of work',
    'Whole-process time for each event, and peak memory, at one size and at ten times that. *ties* is the circuit,\n'
    'with whole-number times; *spread* has delays over nine orders of magnitude; *chain* has no delays. *timeouts*\n'
    'and *cancels* withdraw nearly every timer. *ranker*, *guard* and *key* take messages out of a large buffer: the\n'
    'least, the first that fits, and the next in a sequence. *live* is PHOLD with one message for each entity.',
    ['Size', 'ns per event', 'MiB', 'Ten times: ns per event', 'MiB', 'Target'],
    {
        'ties': ties,
        **each(measure, {
            'spread': Shape(model('spread', 'nodes', nodes=16384, duration=10000), 'messages'),
            'chain': Shape(model('chain', 'relays', relays=100_000, pulses=50), 'relays'),
            'timeouts': timeouts(cancels='false'),
            'cancels': timeouts(cancels='true'),
            **{taken_by: backlog(taken_by) for taken_by in ('ranker', 'guard', 'key')},
            'short-lived': Shape(model('visitors', 'visitors', visitors=10_000_000), 'entities', 'flat memory'),
            'live': Shape(MILLION, 'entities', 'under 250 bytes each', remark=bytes_each),
        }),
    })
