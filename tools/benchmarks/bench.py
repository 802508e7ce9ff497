"""Builds the programs, runs them in turn, and holds every run of a model to its sequential output."""
import dataclasses
import functools
import os
import pathlib
import shlex
import statistics
from collections.abc import Callable, Mapping, Sequence

from .process import ROOT, Command, Failed, Run, TooSlow, execute

LONG_ENOUGH_SECONDS = 3


@dataclasses.dataclass(frozen=True)
class Peer:
    name: str
    work: str
    command: str


@dataclasses.dataclass(frozen=True)
class Options:
    simc: pathlib.Path
    pairs: int
    threads: int
    scale: float
    netlist: pathlib.Path | None
    shapes_protocol: str
    peers: Sequence[Peer]


@dataclasses.dataclass(frozen=True)
class Work:
    model: str
    parameters: Mapping[str, float | str]
    size: str = 'duration'  # the parameter that --scale multiplies, if there is one

    def changed(self, **parameters: float | str) -> 'Work':
        return dataclasses.replace(self, parameters={**self.parameters, **parameters})

    def times(self, factor: float) -> 'Work':
        if self.size not in self.parameters:
            return self
        value = self.parameters[self.size]
        return self.changed(**{self.size: max(1, round(float(value) * factor))})


@dataclasses.dataclass(frozen=True)
class Entry:
    """A command in a race, and the test of what it prints."""
    command: Command
    accepts: Callable[[bytes], bool] = lambda output: True

    def plain(self, *, copies: int = 1) -> 'Entry':
        """With no --stats, which a user would not ask for."""
        return Entry(dataclasses.replace(self.command, wants_stats=False, copies=copies), self.accepts)

    def run(self) -> Run:
        run = execute(self.command)
        if not self.accepts(run.output):
            words = shlex.join([*self.command.launcher, *self.command.words])
            raise Failed(f'the output of `{words}` does not agree with that of the sequential run')
        return run


@dataclasses.dataclass
class Series:
    """The runs of one command. Once one has gone wrong, 'problem' stands in place of every figure."""
    runs: list[Run] = dataclasses.field(default_factory=list)
    problem: str = ''

    def median(self, figure: Callable[[Run], float]) -> float:
        return statistics.median(map(figure, self.runs))

    def cell(self, form: str, figure: Callable[[Run], float]) -> str:
        return self.problem or form.format(self.median(figure))

    def over(self, other: 'Series', figure: Callable[[Run], float]) -> str:
        return self.problem or other.problem or f'{self.median(figure) / other.median(figure):.2f}'

    def speed(self, reference: 'Series') -> str:
        """The reference's time divided by this one's, round by round."""
        ratios = [theirs.seconds / ours.seconds for ours, theirs in zip(self.runs, reference.runs)]
        if self.problem or reference.problem:
            return self.problem or f'reference {reference.problem}'
        return f'{statistics.median(ratios):.{2 if min(ratios) >= 0.1 else 3}f}'


def seconds(run: Run) -> float:
    return run.seconds


def nanoseconds_per_event(run: Run) -> float:
    return 1e9 * run.seconds / run.stats['events']


def peak_mebibytes(run: Run) -> float:
    return max(run.peaks) / 2**20


def cxx() -> list[str]:
    return shlex.split(os.environ.get('CXX', 'c++'))


class Bench:
    def __init__(self, options: Options, scratch: pathlib.Path) -> None:
        self.options = options
        self.scratch = scratch
        self.failures: list[str] = []
        self._programs: dict[str, str] = {}
        self._outputs: dict[tuple[str, ...], bytes] = {}

    def program(self, source: str, flags: Sequence[str] = ()) -> str:
        """Builds a model or a C++ file of the project, once."""
        if source not in self._programs:
            program = str(self.scratch / pathlib.Path(source).stem)
            compiler = [str(self.options.simc), 'build'] if source.endswith('.sim') else [*cxx(), '-O3']
            execute(Command([*compiler, str(ROOT / source), '-o', program, *flags]))
            self._programs[source] = program
        return self._programs[source]

    def scaled(self, work: Work) -> Work:
        return work.times(self.options.scale)

    def model(self, work: Work, protocol: str = 'sequential', *more: str, threads: int = 0,
              wants_memory: bool = False, time_limit: float = Command.time_limit) -> Entry:
        sequential = self._sequential_words(work)
        words = [*sequential, *more]
        if protocol != 'sequential':
            words += ['--protocol', protocol, '--threads', str(threads or self.options.threads)]

        def accepts(output: bytes) -> bool:
            if protocol == 'sequential':
                self._outputs.setdefault(sequential, output)
            return output == self.sequential_output(work)

        return Entry(Command(words, wants_stats=True, wants_memory=wants_memory, time_limit=time_limit), accepts)

    def sequential_output(self, work: Work) -> bytes:
        words = self._sequential_words(work)
        if words not in self._outputs:
            self._outputs[words] = execute(Command(words)).output
        return self._outputs[words]

    def race(self, *entries: Entry, rounds: int = 0) -> list[Series]:
        """Runs the entries in turn, round after round, so that a change in the machine's speed touches all alike."""
        results = [Series() for _ in entries]
        for _ in range(rounds or self.options.pairs):
            for entry, series in zip(entries, results):
                self._add_run(entry, series)
        return results

    def repeat(self, entry: Entry) -> Series:
        """Runs an entry once if it is slow, and otherwise several times."""
        series = Series()
        for _ in range(self.options.pairs):
            if sum(map(seconds, series.runs)) < LONG_ENOUGH_SECONDS:
                self._add_run(entry, series)
        return series

    def rounds_of_work(self, microseconds: float) -> int:
        """The value of a model's 'work' parameter that takes this long on this machine."""
        return round(microseconds / self._microseconds_per_round) if microseconds else 0

    @functools.cached_property
    def _microseconds_per_round(self) -> float:
        rounds = 4000
        work = Work('samples/phold.sim', dict(nodes=64, population=4, duration=200))
        idle, busy = (min(self.model(work.changed(work=count)).run().stats['wall_seconds'] for _ in range(3))
                      for count in (0, rounds))
        return 1e6 * (busy - idle) / (rounds * self.model(work).run().stats['events'])

    def _sequential_words(self, work: Work) -> tuple[str, ...]:
        parameters = self.scaled(work).parameters
        return (self.program(work.model), *(f'--param={name}={value}' for name, value in parameters.items()))

    def _add_run(self, entry: Entry, series: Series) -> None:
        if series.problem:
            return
        try:
            series.runs.append(entry.run())
        except TooSlow as limit:
            series.problem = str(limit)
        except Failed as failure:
            series.problem = 'failed'
            self.failures.append(str(failure))
