"""What the tests of the installed files share."""
import os
import pathlib
import re
import subprocess
import tempfile
import unittest

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get('SIMC_BUILD_DIR', SOURCE / 'build'))
CMAKE = os.environ.get('SIMC_CMAKE', 'cmake')
SIMC = BUILD / 'bin/simc'


def example(name: str) -> str:
    """The block of docs/install.md that has this name."""
    page = (SOURCE / 'docs/install.md').read_text()
    blocks: list[str] = re.findall(rf'^```\w+ #{name}\n(.*?)^```', page, re.M | re.S)
    (block,) = blocks
    return block


class FolderTest(unittest.TestCase):
    """Each test has an empty folder outside the checkout, which is also its home."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix='simc-test-')
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name).resolve()
        self.environment = {**os.environ, 'HOME': str(self.folder), 'XDG_CACHE_HOME': str(self.folder / '.cache'),
                            'LC_ALL': 'C.UTF-8', 'MAKEFLAGS': ''}

    def write(self, name: str | pathlib.Path, text: str) -> pathlib.Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def execute(self, *command: str | pathlib.Path, fails: bool = False) -> str:
        """Returns both streams."""
        finished = subprocess.run(command, cwd=self.folder, env=self.environment, text=True, stdin=subprocess.DEVNULL,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(finished.returncode != 0, fails, f'{command}\n{finished.stdout}')
        return finished.stdout

    def install(self, prefix: pathlib.Path) -> pathlib.Path:
        # Naming the component spares the manifest of the user's own installation.
        self.execute(CMAKE, '--install', BUILD, '--prefix', prefix, '--component', 'Unspecified')
        return prefix
