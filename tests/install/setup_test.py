"""What tools/setup shows, and what CMake says of libraries that cannot work together."""
import os
import pathlib
import pty
import re
import shutil
import subprocess

from .support import CMAKE, SOURCE, FolderTest

STEP = SOURCE / 'tools/step'
NINJA = 'for n in $(seq 50); do echo "[$n/50] Building CXX object $n.o"; done'


class StepTest(FolderTest):
    def setUp(self) -> None:
        super().setUp()
        self.environment.pop('CI', None)

    def step(self, script: str, fails: bool = False) -> list[str]:
        return self.execute(STEP, 'logs/work.log', 'Working', 'bash', '-c', script, fails=fails).splitlines()

    def test_shows_a_few_lines_and_keeps_the_rest(self) -> None:
        self.assertEqual(self.step(NINJA), [f'Working: {percent}%' for percent in (20, 40, 60, 80, 100)])
        self.assertEqual(len((self.folder / 'logs/work.log').read_text().splitlines()), 50)

    def test_follows_make_and_apt(self) -> None:
        self.assertEqual(self.step('echo "[ 45%] Building CXX object a.o"'), ['Working: 45%'])
        self.assertEqual(self.step('echo dlstatus:3:100.0000:Done; echo pmstatus:libtbb12:amd64:50.0000:Unpacking'),
                         ['Working: 20%', 'Working: 60%'])

    def test_is_silent_with_no_work_to_do(self) -> None:
        self.assertEqual(self.step('echo "[0/2] Re-checking globbed directories"; echo "[100%] Built target simc"'), [])

    def test_shows_the_end_and_the_name_of_the_log_on_failure(self) -> None:
        lines = self.step('seq 1000; echo no such package >&2; exit 100', fails=True)
        self.assertEqual(lines[-3:], ['1000', 'no such package',
                                      f'Working failed. The whole log is {self.folder}/logs/work.log'])
        self.assertLess(len(lines), 40)

    def test_keeps_to_one_line_of_a_terminal(self) -> None:
        terminal, step_side = pty.openpty()
        self.addCleanup(os.close, terminal)
        self.addCleanup(os.close, step_side)
        subprocess.run([STEP, 'work.log', 'Working', 'bash', '-c', NINJA], cwd=self.folder, stderr=step_side,
                       env={**self.environment, 'TERM': 'vt100'}, check=True)
        os.write(step_side, b'$')
        shown = b''
        while not shown.endswith(b'$'):
            shown += os.read(terminal, 4096)
        self.assertIn(b'\rWorking: 50%, ', shown)
        self.assertNotIn(b'\n', shown)
        self.assertTrue(shown.endswith(b'\r\033[K$'))


class RunTest(FolderTest):
    """tools/run in a new checkout, with stand-ins for the programs that it calls."""

    def setUp(self) -> None:
        super().setUp()
        (self.folder / 'tools').mkdir()
        for name in ('run', 'setup', 'step'):
            shutil.copy(SOURCE / 'tools' / name, self.folder / 'tools')
        self.environment['PATH'] = f'{self.folder}/bin:' + self.environment['PATH']
        self.stand_in('sudo', 'exec "$@"')
        self.stand_in('dpkg-query', '[ -e installed ] && echo install ok installed')
        self.stand_in('apt-get', 'seq 230; touch installed')
        self.stand_in('simc', 'echo "$@"')
        self.stand_in('cmake', 'echo "$@" >>calls; seq 100; touch build/CMakeCache.txt; cp -r bin build')

    def stand_in(self, name: str, script: str) -> None:
        self.write(f'bin/{name}', f'#!/bin/sh\n{script}\n').chmod(0o700)

    def test_says_little_the_first_time_and_nothing_after(self) -> None:
        first = self.execute('tools/run', 'model.sim').splitlines()
        self.assertEqual([line.split()[0] for line in first], ['Installing', 'Building', 'run'])
        self.assertEqual(len((self.folder / 'build/logs/apt-install.log').read_text().splitlines()), 230)
        self.assertEqual(self.execute('tools/run', 'model.sim'), 'run model.sim\n')

    def test_a_later_set_up_leaves_the_kind_of_build_alone(self) -> None:
        self.execute('tools/setup')
        self.execute('tools/setup', '--tests')
        self.assertEqual(re.findall('^-S . -B build (.*)', (self.folder / 'calls').read_text(), re.M),
                         ['-DSIMC_UNITY=ON', '-DSIMC_TESTS=ON'])

    def test_stops_at_the_step_that_fails(self) -> None:
        self.stand_in('apt-get', 'echo no network; exit 100')
        self.assertRegex(self.execute('tools/run', 'model.sim', fails=True), 'no network\n.*/apt-update.log\n$')
        self.assertFalse((self.folder / 'calls').exists())


class LibrariesTest(FolderTest):
    def configure(self, script: str, *options: str, fails: bool) -> str:
        """Runs one of the project's scripts in a project of its own. The result has no line breaks."""
        self.write('CMakeLists.txt', 'cmake_minimum_required(VERSION 3.22)\nproject(check CXX)\n'
                                     f'include([[{SOURCE}/cmake/{script}]])\n')
        return ' '.join(self.execute(CMAKE, '-S', '.', '-B', 'out', *options, fails=fails).split())

    def with_antlr(self, tool: str, runtime: str, fails: bool) -> str:
        self.write('antlr4', f'#!/bin/sh\necho "ANTLR Parser Generator  Version {tool}"\n').chmod(0o700)
        self.write('antlr4-runtime-config.cmake', f'set(ANTLR_VERSION {runtime})\n')
        return self.configure('Antlr.cmake', f'-DANTLR4_TOOL={self.folder}/antlr4',
                              f'-Dantlr4-runtime_DIR={self.folder}', fails=fails)

    def test_antlr_tool_must_suit_the_runtime(self) -> None:
        for tool, runtime in (('4.9.2', '4.10'), ('4.7.2', '4.13.2'), ('4.13.2', '4.9'), ('4.11.1', '4.10.1')):
            message = self.with_antlr(tool, runtime, fails=True)
            self.assertRegex(message, f"parsers of ANTLR {tool} .* cannot work with ANTLR's C.. runtime {runtime} ")
            self.assertIn(f'-DANTLR4_TOOL=/path/to/antlr-{runtime}-complete.jar', message)
        for tool, runtime in (('4.7.2', '4.9'), ('4.10.1', '4.10'), ('4.13.1', '4.13.2')):
            self.with_antlr(tool, runtime, fails=False)

    def test_antlr_jar_must_run(self) -> None:
        self.assertIn('missing.jar does not run as the ANTLR tool',
                      self.configure('Antlr.cmake', '-DANTLR4_TOOL=missing.jar', fails=True))

    def test_metis_header_must_suit_the_library(self) -> None:
        self.configure('Metis.cmake', fails=False)
        (folder,) = re.findall('^METIS_INCLUDE_DIR:PATH=(.*)', (self.folder / 'out/CMakeCache.txt').read_text(), re.M)
        header = re.sub(r'(?m)^(#define IDXTYPEWIDTH) +(\d+)', lambda found: f'{found[1]} {96 - int(found[2])}',
                        (pathlib.Path(folder) / 'metis.h').read_text())
        other = self.write('other/metis.h', header).parent
        self.assertIn('are not as wide as IDXTYPEWIDTH',
                      self.configure('Metis.cmake', f'-DMETIS_INCLUDE_DIR={other}', fails=True))
