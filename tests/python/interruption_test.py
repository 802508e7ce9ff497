"""Progress and Ctrl-C. Each test acts on a line of progress, so none depends on how long anything takes."""
import contextlib
import os
import pathlib
import signal
import subprocess
import sys
import time
from typing import Any

import pytest

import simc

from .support import PROBE, SOURCE


@pytest.fixture(autouse=True)
def heed_ctrl_c() -> None:
    """A shell has its background jobs ignore it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


class CtrlC:
    """Is pressed once, at the first line of progress that has these words."""

    def __init__(self, words: str) -> None:
        self.words = words
        self.is_pressed = False

    def __call__(self, line: str) -> None:
        if self.words in line and not self.is_pressed:
            self.is_pressed = True
            signal.raise_signal(signal.SIGINT)


def running_in_session(session: int) -> list[pathlib.Path]:
    found = []
    for process in pathlib.Path('/proc').glob('[0-9]*'):
        with contextlib.suppress(OSError):
            state, _, _, own_session = (process / 'stat').read_bytes().rpartition(b')')[2].split()[:4]
            if int(own_session) == session and state != b'Z':
                found.append(process)
    return found


def test_ctrl_c_keeps_the_finished_runs(model: simc.Model) -> None:
    with pytest.raises(KeyboardInterrupt, match='after 3 of 6 runs') as stopped:
        model.run(sweep={'stalls': [False, True]}, replications=3, threads=1, records=True, progress=CtrlC('3 of 6'))
    assert isinstance(stopped.value, simc.Interrupted)
    kept = stopped.value.outcome
    assert kept is model.partial_outcome and kept is not None
    assert kept.results.stay.tolist() == model.run(replications=3).results.stay.tolist()
    assert set(kept.summary.runs) == {3} and set(kept.records['sales'].run) == {1, 2, 3}
    assert model.partial_outcome is None


def test_an_experiment_goes_on_from_its_checkpoint(model: simc.Model) -> None:
    first = model.run(replications=2, checkpoint='saved')
    whole = model.run(replications=4, resume='saved')
    assert 'after 2 finished runs' in whole.messages and whole.results[:2].equals(first.results)


def test_ctrl_c_lets_a_run_save_itself(model: simc.Model) -> None:
    with pytest.raises(simc.Interrupted) as stopped:
        model.run(params={'stalls': True}, checkpoint='saved', progress=CtrlC('events a second'))
    assert stopped.value.outcome is not None and stopped.value.outcome.output == '007\n'
    assert pathlib.Path('saved').stat().st_size > 0


def test_another_exception_ends_the_run(model: simc.Model, monkeypatch: pytest.MonkeyPatch) -> None:
    started: list['subprocess.Popen[bytes]'] = []
    start = subprocess.Popen

    def remember(*arguments: Any, **keywords: Any) -> 'subprocess.Popen[bytes]':
        started.append(start(*arguments, **keywords))
        return started[-1]

    monkeypatch.setattr('subprocess.Popen', remember)
    with pytest.raises(ZeroDivisionError):
        model.run(params={'stalls': True}, progress=lambda line: 1 / 0)
    assert [process.returncode is not None for process in started] == [True]


def test_progress_is_shown_and_the_run_does_not_outlive_python(model: simc.Model) -> None:
    script = f'import simc; simc.Model({str(PROBE)!r}, debug=True).run(params=dict(stalls=1), progress=True)'
    with subprocess.Popen([sys.executable, '-Bc', script], stderr=subprocess.PIPE, start_new_session=True,
                          env={**os.environ, 'PYTHONPATH': str(SOURCE / 'python'), 'TMPDIR': os.getcwd()}) as python:
        try:
            assert python.stderr is not None and python.stderr.read(6) == b'\rtime '
            assert len(running_in_session(python.pid)) == 2
            python.kill()
            for _ in range(600):
                if not running_in_session(python.pid):
                    break
                time.sleep(0.1)
            assert not running_in_session(python.pid)
        finally:
            os.killpg(python.pid, signal.SIGKILL)
