"""What the tests of the Python package share."""
import pathlib
import re
import subprocess

import simc

SOURCE = pathlib.Path(__file__).resolve().parents[2]
PROBE = SOURCE / 'tests/python/probe.sim'


def probe_command(*words: str) -> str:
    """What simc itself prints for the model that the 'model' fixture has."""
    return subprocess.run([str(simc.compiler()), 'run', str(PROBE), '-g', *words], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def example(name: str) -> str:
    """The block of the manual that has this name."""
    pages = '\n'.join(page.read_text() for page in SOURCE.glob('docs/*.md'))
    blocks: list[str] = re.findall(rf'^```\w+ #{name}\n(.*?)^```', pages, re.M | re.S)
    (block,) = blocks
    return block
