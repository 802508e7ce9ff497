"""The optimistic algorithms: their speed with no lookahead, how far they roll back, and their memory."""
from .algorithms import TANDEM
from .bench import Bench, Work, nanoseconds_per_event, peak_mebibytes
from .process import Run
from .section import Rows, Section, each
from .yardstick import SMALL

OPTIMISTIC = ('time-warp', 'btb')
MAISIE_OPTIMISATIONS = 'late-messages,probes,warp,dead-states,lazy-cancellation'
LARGE_STATE = Work('tools/benchmarks/large_state.sim', dict(duration=500))
HEALTH_CARE = Work('samples/health_care.sim', {})
MOBILE = Work('samples/mobile_network.sim', {})
SWITCHES = Work('tools/benchmarks/switches.sim', dict(duration=50000))


def share_rolled_back(run: Run) -> float:
    return run.stats['rolled_back'] / run.stats['events']


def rollback_distance(run: Run) -> float:
    return run.stats['rolled_back'] / max(run.stats['rollbacks'], 1)


def speeds(bench: Bench, work: Work, durations: dict[int, int], target: str = '') -> Rows:
    """'durations' has a length of run for each number of microseconds of added work."""
    for microseconds, duration in durations.items():
        loaded = work.changed(work=bench.rounds_of_work(microseconds), duration=duration)
        sequential, *parallel = bench.race(*(bench.model(loaded, protocol) for protocol in ('sequential', *OPTIMISTIC)))
        row = [f'{microseconds}', sequential.cell('{:,.0f}', nanoseconds_per_event)]
        for series in parallel:
            row += [series.speed(sequential), series.cell('{:.1%}', share_rolled_back)]
        yield [*row, target]


def rollbacks(bench: Bench, work: Work) -> Rows:
    sequential, *parallel = bench.race(bench.model(work), bench.model(work, 'time-warp'),
                                       bench.model(work, 'time-warp', '--disable', MAISIE_OPTIMISATIONS))
    for setting, series in zip(('on', 'off'), parallel):
        counts = [series.cell('{:,.0f}', lambda run: run.stats[name])
                  for name in ('events', 'rolled_back', 'rollbacks')]
        yield [setting, *counts, series.cell('{:.2f}', rollback_distance), series.speed(sequential)]


def memory(bench: Bench, work: Work) -> Rows:
    for protocol in OPTIMISTIC:
        short, long = bench.race(*(bench.model(work.times(factor), protocol, wants_memory=True) for factor in (1, 10)),
                                 rounds=1)
        yield [f'`{protocol}`', short.cell('{:.1f}', peak_mebibytes), long.cell('{:.1f}', peak_mebibytes),
               long.over(short, peak_mebibytes), 'flat']


SECTION = Section(
    'speculation', 'Optimistic runs',
    'Speed as a multiple of the sequential one, and events rolled back as a share of those committed. *state* has no\n'
    'lookahead and 64 KiB in each entity, of which an event changes one word. *health* and *mobile* are the samples,\n'
    'which add work to some of their events only.',
    ['Added work, µs', 'Sequential, ns per event', '`time-warp`', 'Rolled back', '`btb`', 'Rolled back', 'Target'],
    {
        'state': lambda bench: speeds(bench, LARGE_STATE, {2: 500}, '1.4'),
        'health': lambda bench: speeds(bench, HEALTH_CARE, {0: 8000, 1: 1500, 10: 200}),
        'mobile': lambda bench: speeds(bench, MOBILE, {0: 400, 1: 200, 10: 40}),
    })

ROLLBACKS = Section(
    'rollbacks', 'Rollback distance',
    "`time-warp` with and without Maisie's optimisations. The distance is the mean number of events that a rollback\n"
    'undoes. *switches-N* is a closed network of 16 switches with N servers each; *central* is\n'
    '`samples/closed_network.sim`. Speed is a multiple of the sequential one.',
    ['Optimisations', 'Events', 'Rolled back', 'Rollbacks', 'Distance', 'Speed'],
    each(rollbacks, {
        **{f'switches-{servers}': SWITCHES.changed(servers=servers) for servers in (1, 5, 20)},
        'central': Work('samples/closed_network.sim', dict(horizon=50000), size='horizon'),
    }))

MEMORY = Section(
    'memory', 'Memory of optimistic runs', 'Peak memory in MiB, and that of a run ten times as long.',
    ['Protocol', 'Peak', 'Ten times as long', 'Growth', 'Target'],
    each(memory, {'small': SMALL.times(0.05), 'state': LARGE_STATE, 'tandem': TANDEM.times(0.2)}))
