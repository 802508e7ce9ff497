"""Finds the compiler that this package came with."""
import os
import pathlib
import shutil

from ._errors import Error


def compiler() -> pathlib.Path:
    """The simc program: $SIMC, or else the one that was installed with this package."""
    if chosen := os.environ.get('SIMC'):
        if found := shutil.which(chosen):
            return pathlib.Path(found).absolute()
        raise Error(f"$SIMC is '{chosen}', which is not a program")
    package = pathlib.Path(__file__).resolve().parent
    in_wheel, in_checkout, in_installed_tree = 'toolchain', '../../build', '../../../..'
    for prefix in (in_wheel, in_checkout, in_installed_tree):
        program = (package / prefix / 'bin/simc').resolve()
        # The runtime tells a compiler from the script of the same name that pip installs.
        if program.is_file() and (program.parents[1] / 'lib/simc').is_dir():
            return program
    raise Error(f"the package in '{package}' has no compiler; install it again, or name one in $SIMC")
