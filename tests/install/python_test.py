"""The Python package as pip installs it, by the commands of docs/install.md."""
import os
import unittest

from .support import BUILD, SOURCE, FolderTest, example

USE = '''import simc
print(simc.compiler())
print(simc.Model.from_source("""#include <sim/stats.sim>
entity driver {} { tally t; t.add(2); t.add(4); report("mean", t.mean()); }""", debug=True).run().results["mean"][0])
'''


class PipTest(FolderTest):
    def setUp(self) -> None:
        super().setUp()
        # Debian's own Python is the one that sees Debian's packages.
        self.environment['PATH'] = '/usr/bin:' + self.environment['PATH']
        for name in ('SIMC', 'PYTHONPATH'):
            self.environment.pop(name, None)

    def follow(self, commands: str) -> None:
        self.execute('bash', '-ec', example('python-environment') + commands)
        environment = self.folder / 'simc-env'
        spy = self.write('spy', '#!/bin/sh\necho "$@" >arguments\nexec c++ "$@"\n')
        spy.chmod(0o700)
        self.environment['CXX'] = str(spy)
        compiler, mean = self.execute(environment / 'bin/python', '-c', USE).split()
        self.assertTrue(compiler.startswith(f'{environment}/'), compiler)
        self.assertEqual(mean, '3.0')
        for text in ((self.folder / 'arguments').read_text(), self.execute('ldd', compiler)):
            self.assertNotIn(f'{SOURCE}/', text)
            self.assertNotIn(f'{BUILD}/', text)
        self.assertIn('simc ', self.execute(environment / 'bin/simc', '--version'))
        self.assertEqual(len(list(environment.glob('lib/*/site-packages/simc/py.typed'))), 1)

    def test_wheel(self) -> None:
        self.environment['SIMC_BUILD_DIR'] = str(BUILD)
        self.follow(example('python-wheel').replace('/path/to/simc', f"'{SOURCE}'"))
        (wheel,) = self.folder.glob('*.whl')
        self.assertRegex(wheel.name, r'-py3-none-linux_\w+\.whl$')

    @unittest.skipUnless(os.environ.get('SIMC_TEST_FETCH'), 'builds all of simc; set SIMC_TEST_FETCH=1')
    def test_git_url(self) -> None:
        self.environment.pop('SIMC_BUILD_DIR', None)
        commit = self.execute('git', '-C', SOURCE, 'rev-parse', 'HEAD').strip()
        self.follow(example('python-git').replace('file:///path/to/simc', f'{SOURCE.as_uri()}@{commit}'))
