"""Runs one command, and measures it."""
import concurrent.futures
import contextlib
import dataclasses
import json
import os
import pathlib
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence

ROOT = pathlib.Path(__file__).resolve().parent.parent.parent


class Skipped(Exception):
    """Something that a measurement needs is not installed, or was not given."""


class Failed(Exception):
    """A program failed, or printed the wrong results."""


class TooSlow(Exception):
    """A program was stopped at its time limit."""


@dataclasses.dataclass(frozen=True)
class Command:
    words: Sequence[str]
    launcher: Sequence[str] = ()  # mpirun and its options
    environment: Mapping[str, str] = dataclasses.field(default_factory=dict)
    wants_stats: bool = False
    wants_memory: bool = False
    time_limit: float = 120
    copies: int = 1  # that run at once


@dataclasses.dataclass(frozen=True)
class Run:
    seconds: float
    output: bytes
    stats: Mapping[str, float]
    peaks: Sequence[int]  # bytes of memory, for each process


def need(program: str, package: str) -> str:
    path = shutil.which(program)
    if path is None:
        raise Skipped(f'there is no `{program}`; install the package `{package}`')
    return path


def stop_group(process: subprocess.Popen[bytes]) -> None:
    # SIGTERM first, so that mpirun ends its ranks.
    for how in (signal.SIGTERM, signal.SIGKILL):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, how)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=5)
            return


def timed(words: Sequence[str], environment: Mapping[str, str], time_limit: float) -> tuple[float, bytes]:
    started = time.perf_counter()
    try:
        process = subprocess.Popen(words, cwd=ROOT, env={**os.environ, **environment}, start_new_session=True,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    except OSError as problem:
        raise Failed(f'cannot run `{words[0]}`: {problem.strerror}') from None
    try:
        output, errors = process.communicate(timeout=time_limit)
    except subprocess.TimeoutExpired:
        raise TooSlow(f'over {time_limit:g} s') from None
    finally:
        if process.returncode is None:
            stop_group(process)
    seconds = time.perf_counter() - started
    if process.returncode != 0:
        said = ' '.join(errors.decode(errors='replace').split())[:400]
        raise Failed(f'`{shlex.join(words)}` ended with status {process.returncode}: {said}')
    return seconds, output


def execute(command: Command) -> Run:
    """For several copies, the time is that of the slowest, shared among them."""
    if command.copies == 1:
        return execute_one(command)
    with concurrent.futures.ThreadPoolExecutor(command.copies) as pool:
        slowest = max(pool.map(execute_one, [command] * command.copies), key=lambda run: run.seconds)
    return dataclasses.replace(slowest, seconds=slowest.seconds / command.copies)


def execute_one(command: Command) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        stats, peaks = pathlib.Path(folder, 'stats.json'), pathlib.Path(folder, 'peaks')
        words = list(command.words)
        if command.wants_stats:
            words += ['--stats', str(stats)]
        if command.wants_memory:
            # A child of Python's would count Python's own memory in its peak.
            words = [need('time', 'time'), '--format=%M', '--append', f'--output={peaks}', *words]
        seconds, output = timed([*command.launcher, *words], command.environment, command.time_limit)
        return Run(seconds, output, json.loads(stats.read_text()) if command.wants_stats else {},
                   [1024 * int(line) for line in peaks.read_text().split()] if command.wants_memory else [])
