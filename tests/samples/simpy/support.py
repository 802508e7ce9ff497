"""What simc's 'param', 'observe' and '--seed' do, for the SimPy versions of the samples."""
import collections
import random
import statistics
import sys
from typing import Any, Generator

Process = Generator[Any, Any, None]

_given = dict(argument.split('=', 1) for argument in sys.argv[1:])
_observed: dict[str, list[float]] = collections.defaultdict(list)
random.seed(int(_given.get('seed', 1)))


def text_param(name: str, default: str) -> str:
    return _given.get(name, default)


def param(name: str, default: float) -> float:
    return float(_given.get(name, default))


def observe(name: str, value: float) -> None:
    _observed[name].append(value)


def report_observations() -> None:
    for name, values in sorted(_observed.items()):
        print(f'{name} count = {len(values)}\n{name} mean = {statistics.fmean(values)}')
