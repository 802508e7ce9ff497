"""How much of what the machine's cores can do a parallel run gets."""
from collections.abc import Mapping

from .algorithms import SERVERS
from .bench import Bench, Work
from .section import Rows, Section, each
from .yardstick import CLINIC, SMALL

NETWORK = CLINIC.changed(patients=1_000_000, clinics=200, referred=0.02)
RUSH = Work('tools/benchmarks/rush_hour.sim', dict(duration=4000))


def measure(bench: Bench, case: tuple[Work, Mapping[str, float]]) -> Rows:
    work, targets = case
    alone, copies, *parallel = bench.race(bench.model(work).plain(),
                                          bench.model(work).plain(copies=bench.options.threads),
                                          *(bench.model(work, protocol).plain() for protocol in targets))
    for (protocol, target), series in zip(targets.items(), parallel):
        yield [f'`{protocol}`', series.speed(alone), series.speed(copies), f'{target}']


SECTION = Section(
    'shares', 'The share of the cores',
    'Speed as a multiple of the sequential one, and as a share of that of one sequential copy on each core. *network*\n'
    'is *clinics* with 2% of the patients sent on to another. In *rush*, the busy part of a line of cells moves.',
    ['Protocol', 'Speed', 'Share', 'Target'],
    each(measure, {
        'network': (NETWORK, dict(auto=0.85, conservative=0.8, optimistic=0.7)),
        'rush': (RUSH, dict(auto=0.85)),
        'servers': (SERVERS, dict(conservative=0.7)),
        'small': (SMALL, dict(conservative=0.8, optimistic=0.6)),
    }))
