"""Builds simc with CMake, and puts the compiler, the runtime and the library in the Python package.

$SIMC_BUILD_DIR names a finished build to take as it is. $CMAKE_ARGS has options for CMake.
"""
import os
import pathlib
import shlex
import shutil
import subprocess
import sysconfig
import tempfile

import setuptools
from setuptools.command.build_py import build_py

SOURCE = pathlib.Path(__file__).resolve().parent
CARRIED = ['bin', 'include/simc', 'lib/simc', 'share/simc/sim']


def cmake(*words: str | pathlib.Path) -> None:
    program = os.environ.get('SIMC_CMAKE', 'cmake')
    if shutil.which(program) is None or subprocess.run([program, *words]).returncode != 0:
        raise SystemExit("error: simc was not built. It needs the packages that 'tools/setup --no-build' installs.")


def finished_build() -> pathlib.Path:
    if given := os.environ.get('SIMC_BUILD_DIR'):
        if not pathlib.Path(given, 'bin/simc').is_file():
            raise SystemExit(f"error: $SIMC_BUILD_DIR is '{given}', which holds no build of simc.")
        return pathlib.Path(given)
    build = SOURCE / 'build'
    options = shlex.split(os.environ.get('CMAKE_ARGS', ''))
    if not (build / 'CMakeCache.txt').exists():
        options = ['-DSIMC_UNITY=ON', '-DSIMC_TESTS=OFF', *(['-GNinja'] if shutil.which('ninja') else []), *options]
    cmake('-S', SOURCE, '-B', build, *options)
    jobs = os.environ.get('CMAKE_BUILD_PARALLEL_LEVEL') or str(len(os.sched_getaffinity(0)))
    cmake('--build', build, '--parallel', jobs, '--target', 'simc', 'simc_runtime', 'simc_model_headers', 'simc_stdlib',
          'simc_manual')
    return build


class BuildWithToolchain(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        build = finished_build()
        if self.editable_mode:  # the package then finds build/ by itself
            return
        with tempfile.TemporaryDirectory() as prefix:
            cmake('--install', build, '--prefix', prefix, '--strip', '--component', 'Unspecified')
            for folder in CARRIED:
                shutil.copytree(pathlib.Path(prefix, folder), pathlib.Path(self.build_lib, 'simc/toolchain', folder))


class ForThisPlatform(setuptools.Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True

    def get_command_class(self, command: str) -> type:
        """The wheel suits any Python. Its command is from 'wheel' or from setuptools, depending on their versions."""
        found: type = super().get_command_class(command)
        if command != 'bdist_wheel':
            return found
        tag = 'py3', 'none', sysconfig.get_platform().replace('-', '_').replace('.', '_')
        return type(command, (found,), {'get_tag': lambda self: tag})


# setuptools would work in build/, which is CMake's, and would pack what earlier builds had left there.
with tempfile.TemporaryDirectory() as work:
    setuptools.setup(distclass=ForThisPlatform, cmdclass={'build_py': BuildWithToolchain},
                     options={'build': {'build_base': work}, 'egg_info': {'egg_base': work}})
