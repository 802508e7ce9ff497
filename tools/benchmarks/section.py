"""A section of the report: one Markdown table, with rows for each of its works."""
import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from .bench import Bench
from .process import Failed, Skipped, TooSlow

Rows = Iterable[Sequence[str]]
Measurement = Callable[[Bench], Rows]
Case = TypeVar('Case')


def each(measure: Callable[[Bench, Case], Rows], cases: Mapping[str, Case]) -> dict[str, Measurement]:
    def bound(case: Case) -> Measurement:
        return lambda bench: measure(bench, case)

    return {name: bound(case) for name, case in cases.items()}


def print_row(cells: Iterable[str]) -> None:
    print('|', ' | '.join(cells), '|', flush=True)


@dataclasses.dataclass(frozen=True)
class Section:
    name: str
    title: str
    legend: str
    columns: Sequence[str]  # after the first, which is the work's name
    works: Mapping[str, Measurement]

    def chosen_works(self, choices: Sequence[str]) -> list[str]:
        return [work for work in self.works if not choices or {self.name, work, f'{self.name}/{work}'} & {*choices}]

    def measure(self, bench: Bench, works: Sequence[str]) -> None:
        print(f'## {self.title}\n\n{self.legend}\n')
        print_row(['Work', *self.columns])
        print('|' + '---|' * (1 + len(self.columns)))
        notes = []
        failures_before = len(bench.failures)
        for work in works:
            try:
                for row in self.works[work](bench):
                    print_row([work, *row])
            except (Skipped, TooSlow) as reason:
                notes.append(f'Skipped {work}: {reason}.')
            except Failed as failure:
                bench.failures.append(str(failure))
        notes += [f'Failed: {failure}' for failure in bench.failures[failures_before:]]
        print(''.join(f'\n{note}\n' for note in notes), flush=True)
