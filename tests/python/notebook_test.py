"""The sample notebook and the magic, on a real kernel; and the manual's examples."""
import re
import tempfile
from collections.abc import Iterator
from typing import Any

import jupyter_client
import nbclient
import nbformat
import pytest

from .support import PROBE, SOURCE, example

Outputs = list[dict[str, Any]]


class Kernel(nbclient.NotebookClient):  # type: ignore[misc]
    """Runs one cell after another, and can press the stop button."""

    stops_at: str | None = None

    def run_cell(self, source: str) -> Outputs:
        cell = nbformat.v4.new_code_cell(source)
        self.nb.cells.append(cell)
        return list(self.execute_cell(cell, len(self.nb.cells) - 1).outputs)

    def process_message(self, message: dict[str, Any], *others: Any) -> Any:
        shown = message['content'].get('data', {}).get('text/html', '')
        if self.stops_at is not None and re.search(self.stops_at, shown):
            self.stops_at = None
            self.km.interrupt_kernel()
        return super().process_message(message, *others)


@pytest.fixture(scope='module')
def kernel() -> Iterator[Kernel]:
    # Sockets in a folder cannot clash with another test's, as ports can. Their paths must be short.
    with tempfile.TemporaryDirectory(prefix='simc-') as sockets, pytest.MonkeyPatch.context() as patch:
        patch.setenv('PYTHONPATH', str(SOURCE / 'python'))
        patch.setenv('PYTHONDONTWRITEBYTECODE', '1')
        manager = jupyter_client.KernelManager(transport='ipc', ip=f'{sockets}/kernel')
        client = Kernel(nbformat.v4.new_notebook(), km=manager, allow_errors=True, timeout=600, startup_timeout=600,
                        resources={'metadata': {'path': str(SOURCE / 'samples')}})
        with client.setup_kernel(cleanup_kc=True):
            yield client


def text_of(outputs: Outputs, kind: str = 'text/plain') -> str:
    """Fails at an error."""
    assert [output['traceback'] for output in outputs if output['output_type'] == 'error'] == []
    return ''.join(output.get('text', '') + output.get('data', {}).get(kind, '') for output in outputs)


def test_the_sample_notebook_reaches_a_decision(kernel: Kernel) -> None:
    notebook = nbformat.read(SOURCE / 'samples/emergency_study.ipynb', as_version=4)
    nbformat.validate(notebook)
    outputs = [output for cell in notebook.cells if cell.cell_type == 'code' for output in kernel.run_cell(cell.source)]
    assert re.search(r'<td[^>]*>left unseen mean</td><td[^>]*>third nurse</td>', text_of(outputs, 'text/html'))
    assert sum('image/png' in output.get('data', {}) for output in outputs) == 2
    assert text_of(outputs[-1:]) == "Choose 'doctor 18-02': of 100 patients, 2.4 +/- 0.2 fewer leave unseen.\n"


def test_the_magic_builds_runs_and_names_a_model(kernel: Kernel) -> None:
    kernel.run_cell('import simc')
    cell = example('python-magic')
    assert re.search(r'>six count</td><td>100</td><td>10</td>', text_of(kernel.run_cell(cell), 'text/html'))
    assert text_of(kernel.run_cell('len(_.results), dice.run().results["six count"].tolist()')) == '(100, [1])'
    assert kernel.run_cell('%%simc dice\n' + cell.split('\n', 1)[1]) == []


def test_the_magic_shows_a_mistake_as_simc_does(kernel: Kernel) -> None:
    kernel.run_cell('%load_ext simc')
    (error,) = kernel.run_cell('%%simc -D REST=rest\nentity driver {} {\n  hold(REST);\n}')
    assert error['traceback'][0].startswith("CompileError: cell.sim:3:8: error: 'rest' is not declared")
    (error,) = kernel.run_cell('%%simc bank.sim\nentity driver {} {}')
    assert "takes the name of a variable and then options, not 'bank.sim'" in error['evalue']


def test_the_stop_button_keeps_the_finished_runs(kernel: Kernel) -> None:
    text_of(kernel.run_cell(f'import simc; probe = simc.Model({str(PROBE)!r}, debug=True)'))
    kernel.stops_at = r'<progress max="100" value="50">.*2 of 4'
    *progress, error = kernel.run_cell('probe.run(sweep={"stalls": [False, True]}, replications=2, threads=1)')
    assert len(progress) == 1 and text_of(progress, 'text/html') == ''
    assert error['ename'] == 'Interrupted' and '.partial_outcome' in error['traceback'][0]
    assert text_of(kernel.run_cell('probe.partial_outcome.results.run.tolist()')) == '[1, 2]'
