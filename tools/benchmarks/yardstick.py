"""The standard works, against the same models written by hand."""
from collections.abc import Mapping

from .bench import Bench, Entry, Work
from .process import Command
from .section import Rows, Section, each

SMALL = Work('samples/phold.sim', dict(nodes=1024, population=16, remote=0.25, least=0.1, duration=2400))
LARGE = SMALL.changed(nodes=131072, population=8, duration=24)
MM1 = Work('samples/mm1.sim', dict(customers=30_000_000), size='customers')
CLINIC = Work('tools/benchmarks/clinic/clinic.sim', dict(patients=3_000_000, clinics=1), size='patients')
CLINICS = CLINIC.changed(patients=2_000_000, clinics=200)
SOURCE = 'tools/benchmarks/baseline.cpp'
CLINIC_SOURCE = 'tools/benchmarks/clinic/clinic_baseline.cpp'
FLAGS = ('-std=c++20',)


def hand_written_arguments(bench: Bench, work: Work) -> list[str]:
    forms = {SMALL.model: 'phold {nodes} {population} {remote} {least} {duration}', MM1.model: 'mm1 {customers}',
             CLINIC.model: '{patients} {clinics}'}
    return forms[work.model].format_map(bench.scaled(work).parameters).split()


def yardstick(bench: Bench, work: Work) -> Entry:
    source = CLINIC_SOURCE if work.model == CLINIC.model else SOURCE
    return Entry(Command([bench.program(source, FLAGS), *hand_written_arguments(bench, work)]))


def measure(bench: Bench, case: tuple[Work, Mapping[str, float]]) -> Rows:
    work, targets = case
    reference, *ours = bench.race(yardstick(bench, work), *(bench.model(work, protocol) for protocol in targets))
    for (protocol, target), series in zip(targets.items(), ours):
        yield [f'`{protocol}`', series.speed(reference), f'{target}']


def measure_days(bench: Bench) -> Rows:
    """Many short runs, against one hand-written run with as many patients in all."""
    patients_a_day = 250
    work = CLINIC.changed(patients=2000 * patients_a_day)
    days = max(2, int(bench.scaled(work).parameters['patients']) // patients_a_day)
    words = [bench.program(work.model), f'--param=patients={patients_a_day}', f'--replications={days}', '--threads=1']
    experiment = Entry(Command(words), lambda table: table.split()[6:8] == [b'%d' % days, b'%d' % patients_a_day])
    reference, ours = bench.race(yardstick(bench, work), experiment)
    yield ['`sequential`', ours.speed(reference), '0.25']


SECTION = Section(
    'yardstick', 'Against a hand-written program',
    'Speed as a multiple of that of a hand-written twin in `tools/benchmarks`. *small* is PHOLD with 1,024 entities\n'
    'of 16 messages each, *large* has 131,072 of 8, and *mm1* is an M/M/1 queue. *clinic* has an entity for each\n'
    'patient, who borrows from four pools, and *clinics* is 200 of them. *days* is 2,000 replications of 250\n'
    'patients, against one run of them all.',
    ['Protocol', 'Speed', 'Target'],
    each(measure, {
        'small': (SMALL, dict(sequential=2.0, conservative=3.0, optimistic=1.6)),
        'large': (LARGE, dict(sequential=1.5, conservative=2.5, optimistic=1.2)),
        'mm1': (MM1, dict(sequential=1.5)),
        'clinic': (CLINIC, dict(sequential=1.0)),
        'clinics': (CLINICS, dict(sequential=1.0)),
    }) | {'days': measure_days})
