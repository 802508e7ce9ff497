"""The installed tree and the Debian package."""
import pathlib
import re
import shutil
import sys
import unittest

from .support import BUILD, CMAKE, SOURCE, FolderTest, example

MODEL = '#include <sim/stats.sim>\nentity driver {} { tally t; t.add(2); t.add(4); report("mean", t.mean()); }\n'
FROM_PYTHON = 'import simc; print(simc.compiler(), simc.Model("model.sim", debug=True).run().output, end="")'

# The commands of docs/install.md, with the set-up done already, and with nothing changed outside the test's folder.
STAND_INS = f"""PATH='{pathlib.Path(CMAKE).parent}':$PATH
tools/setup() {{ mkdir build; ln -s '{BUILD}'/{{cmake_install,CPackConfig}}.cmake build; }}
sudo() {{
  case $1 in
    cmake) "$@" --prefix first --component Unspecified ;;
    apt) "$@" --simulate ;;
  esac
}}
"""


class TreeTest(FolderTest):
    def check_works(self, simc: pathlib.Path, root: pathlib.Path) -> None:
        self.write('model.sim', MODEL)
        spy = self.write('spy', '#!/bin/sh\necho "$@" >arguments\nexec c++ "$@"\n')
        spy.chmod(0o700)
        self.environment['CXX'] = str(spy)
        self.assertEqual(self.execute(simc, 'run', '-g', 'model.sim', '--protocol', 'optimistic'), 'mean = 3\n')
        self.environment.update(PYTHONPATH=str(root / 'lib/python3/dist-packages'), SIMC='')
        self.assertEqual(self.execute(sys.executable, '-c', FROM_PYTHON), f'{root}/bin/simc mean = 3\n')
        self.execute(simc, 'emit', 'model.sim', '-o', 'model.cpp', '--depfile', 'model.d')
        self.assertIn(f'{root}/lib/simc/', (self.folder / 'arguments').read_text())
        used = [self.folder / name for name in ('arguments', 'model.d')] + list((root / 'lib/cmake/simc').iterdir())
        for text in [path.read_text() for path in used] + [self.execute('ldd', simc)]:
            self.assertNotIn(f'{SOURCE}/', text)
            self.assertNotIn(f'{BUILD}/', text)

    def test_works_after_being_moved_and_through_a_link(self) -> None:
        self.execute('bash', '-ec', STAND_INS + example('install-from-source'))
        root = (self.folder / 'first').rename(self.folder / "-it's \"moved\" $(touch ran)")
        link = self.folder / 'simc'
        link.symlink_to(root / 'bin/simc')
        self.check_works(link, root)
        self.assertFalse((self.folder / 'ran').exists())

    @unittest.skipUnless(shutil.which('dpkg-shlibdeps'), 'needs dpkg-dev')
    def test_debian_package(self) -> None:
        self.assertIn('Inst simc ', self.execute('bash', '-ec', STAND_INS + example('install-package')))
        (package,) = self.folder.glob('build/simc_*.deb')
        depends = self.execute('dpkg-deb', '--field', package, 'Depends').strip()
        names = {re.split(r'[ :]', entry)[0] for entry in depends.split(', ')}
        self.assertLessEqual({'libc6', 'libstdc++6', 'libtbb-dev', 'libmetis-dev', 'python3'}, names)
        self.assertTrue(names & {'g++', 'clang'} and any(name.startswith('libfmt') for name in names), depends)
        # The names and versions are real: the machine that made the package has them.
        self.execute('dpkg-checkbuilddeps', '-I', '-d', depends, self.write('control', 'Source: simc\n'))

        if shutil.which('lintian'):
            complaints = self.execute('lintian', '--fail-on', 'error,warning', package)
            self.assertNotRegex(complaints, '(?m)^[EW]: ')

        listing = self.execute('dpkg-deb', '--contents', package).splitlines()
        self.assertEqual([line for line in listing if ' root/root ' not in line or ' ./usr/' not in line], [])
        self.execute('dpkg-deb', '--extract', package, 'unpacked')
        root = self.folder / 'unpacked/usr'
        for file in ('man/man1/simc.1.gz', 'bash-completion/completions/simc', 'zsh/vendor-completions/_simc',
                     'simc/editors/vim/syntax/simc.vim', 'simc/editors/vscode/package.json', 'doc/simc/copyright',
                     'doc/simc/docs/tutorial.md', 'doc/simc/samples/phold.sim'):
            self.assertTrue((root / 'share' / file).is_file(), file)
        self.check_works(root / 'bin/simc', root)
