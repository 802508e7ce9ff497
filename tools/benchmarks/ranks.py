"""Runs under MPI, with every rank on this machine."""
import dataclasses
import os

from .bench import Bench, Entry, Work, peak_mebibytes
from .process import need
from .section import Rows, Section
from .yardstick import SMALL, yardstick

MILLION = Work(SMALL.model, dict(nodes=1_000_000, population=1, least=0.1, duration=3), size='nodes')


def mpi_environment() -> dict[str, str]:
    environment = dict(OMPI_MCA_pml='ob1', OMPI_MCA_btl='self,vader', OMPI_MCA_oob_tcp_if_include='lo',
                       OMPI_MCA_rmaps_base_oversubscribe='1')
    if os.geteuid() == 0:
        environment.update(OMPI_ALLOW_RUN_AS_ROOT='1', OMPI_ALLOW_RUN_AS_ROOT_CONFIRM='1')
    return environment


def on_ranks(bench: Bench, count: int, work: Work, protocol: str, wants_memory: bool = False) -> Entry:
    launcher = [need('mpirun', 'openmpi-bin'), '-np', str(count)]
    entry = bench.model(work, protocol, threads=1, wants_memory=wants_memory)
    return Entry(dataclasses.replace(entry.command, launcher=launcher, environment=mpi_environment()), entry.accepts)


def speeds(bench: Bench) -> Rows:
    targets = dict(conservative=2.0, optimistic=1.2)
    entries = [on_ranks(bench, 2, SMALL, protocol) for protocol in targets]
    reference, *ours = bench.race(yardstick(bench, SMALL), *entries)
    for (protocol, target), series in zip(targets.items(), ours):
        yield [f'`{protocol}` on 2 ranks', 'Speed', series.speed(reference), f'{target}']


def memory(bench: Bench) -> Rows:
    protocols = ('conservative', 'optimistic')
    entries = [on_ranks(bench, 4, MILLION, protocol, wants_memory=True) for protocol in protocols]
    alone, *shared = bench.race(bench.model(MILLION, wants_memory=True), *entries, rounds=1)
    yield ['`sequential`', 'Peak memory', alone.cell('{:.0f} MiB', peak_mebibytes), '']
    for protocol, series in zip(protocols, shared):
        shares = series.problem or alone.problem or ', '.join(
            f'{peak / alone.runs[0].peaks[0]:.0%}' for peak in sorted(series.runs[0].peaks))
        yield [f'`{protocol}` on 4 ranks', 'Peak memory of each', shares, 'under 40%']


SECTION = Section(
    'ranks', 'Under MPI',
    "Each rank has one thread. Speed is a multiple of the yardstick's, with `mpirun`'s start included. *million* is\n"
    "PHOLD with a million entities; a rank's memory is a share of the sequential run's.",
    ['Run', 'Figure', 'Measured', 'Target'], dict(small=speeds, million=memory))
