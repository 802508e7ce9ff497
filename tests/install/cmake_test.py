"""simc_add_model(), in the projects of docs/install.md."""
import os
import pathlib
import re
import shutil
import unittest

from .support import CMAKE, SOURCE, FolderTest, example

BANK = '#include <rates.sim>\nentity driver {} { report("cost", RATE * TELLERS + MAXINT + 1 < 0 ? RATE : 0); }\n'


class CMakeTest(FolderTest):
    def make_project(self, name: str, text: str) -> pathlib.Path:
        self.write(f'{name}/bank.sim', BANK)
        self.write(f'{name}/parts/rates.sim', '#define RATE 2\n')
        return self.write(f'{name}/CMakeLists.txt', text).parent

    def installed(self) -> str:
        return '-DCMAKE_PREFIX_PATH=' + str(self.install(self.folder / 'first').rename(self.folder / 'moved tree'))

    def build(self, fails: bool = False) -> str:
        return self.execute(CMAKE, '--build', 'out', '--parallel', '2', fails=fails)

    def check_follows(self, included: pathlib.Path) -> None:
        self.build()
        self.assertEqual(self.execute('out/bank'), 'cost = 2\n')
        included.write_text('#define RATE 3\n')
        self.build()
        self.assertEqual(self.execute('out/bank', '--protocol', 'conservative'), 'cost = 3\n')
        included.write_text('#define RATE rate\n')
        self.assertIn("error: 'rate' is not declared", self.build(fails=True))
        included.write_text('#define RATE 3\n')

    def test_find_package(self) -> None:
        project = self.make_project('my bank', example('find-package'))
        self.execute(CMAKE, '-S', project, '-B', 'out', '-G', 'Unix Makefiles', self.installed())
        self.build()
        self.assertNotIn('Translating', self.build())
        self.check_follows(project / 'parts/rates.sim')

    def test_awkward_paths_and_foreign_code(self) -> None:
        odd = '-a b\'c"d $x $(PWD) $(touch ran) $(shell touch ran) `touch ran` #'
        project = self.make_project('bank', f'''cmake_minimum_required(VERSION 3.22)
            project(bank CXX)
            find_package(simc REQUIRED)
            simc_add_model(bank [[{odd}.sim]] one.cpp INCLUDE_DIRECTORIES [[{odd}]] DEFINITIONS "NAME=\\"cost\\"")
            target_link_libraries(bank m)''')
        (project / 'parts').rename(project / odd)
        self.write(project / 'one.cpp', '#include <one.h>\nextern "C" int one() { return ONE; }\n')
        self.write(project / odd / 'one.h', '#define ONE 1\n')
        self.write(project / f'{odd}.sim',
                   '#include <rates.sim>\nextern int one();\nentity driver {} { report(NAME, RATE * one()); }\n')
        generator = 'Ninja' if shutil.which('ninja') else 'Unix Makefiles'
        generator = os.environ.get('CMAKE_GENERATOR', generator)
        self.execute(CMAKE, '-S', project, '-B', 'out', '-G', generator, '-DCMAKE_BUILD_TYPE=Debug', self.installed())
        self.check_follows(project / odd / 'rates.sim')
        self.assertEqual(list(self.folder.rglob('ran')), [])

    @unittest.skipUnless(os.environ.get('SIMC_TEST_FETCH'), 'builds all of simc; set SIMC_TEST_FETCH=1')
    def test_fetch_content(self) -> None:
        commit = self.execute('git', '-C', SOURCE, 'rev-parse', 'HEAD').strip()
        text = example('fetch-content').replace('GIT_TAG main', f'GIT_TAG {commit}')
        project = self.make_project('bank', re.sub(r'GIT_REPOSITORY \S+', f'GIT_REPOSITORY "{SOURCE.as_uri()}"', text))
        self.execute(CMAKE, '-S', project, '-B', 'out', '-DSIMC_UNITY=ON', '-DSIMC_WERROR=ON')
        self.check_follows(project / 'parts/rates.sim')
        # The project's own settings and installation are left alone.
        self.assertIn('CMAKE_BUILD_TYPE:STRING=\n', (self.folder / 'out/CMakeCache.txt').read_text())
        self.execute(CMAKE, '--install', 'out', '--prefix', 'installed')
        self.assertFalse((self.folder / 'installed').exists())
