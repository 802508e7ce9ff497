"""The simc command, as pip installs it and as 'python -m simc'."""
import os
import signal
import sys

from ._compiler import compiler
from ._errors import Error


def main() -> None:
    try:
        program = compiler()
    except Error as error:
        sys.exit(f'simc: error: {error}')
    # Python ignores these, and simc would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, [str(program), *sys.argv[1:]])


if __name__ == '__main__':
    main()
