"""The %%simc cell magic."""
import argparse
import keyword
import shlex
from typing import Any, NoReturn

from ._errors import UsageError
from ._model import Model
from ._outcome import Outcome


class LineParser(argparse.ArgumentParser):
    """Picks out the options that are not simply the model's to read."""

    def __init__(self) -> None:
        super().__init__(add_help=False, allow_abbrev=False)
        for option, name in (('-I', 'include'), ('-D', 'define'), ('-l', 'libraries'), ('-L', 'library_folders')):
            self.add_argument(option, dest=name, action='append', default=[])
        self.add_argument('-g', dest='debug', action='store_true')
        self.add_argument('--records', nargs='?', const=True)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f'%%simc: {message}')


def load_ipython_extension(shell: Any) -> None:
    """Adds the magic. Importing simc in IPython does this, and so does '%load_ext simc'."""

    def simc(line: str, cell: str) -> Outcome | None:
        """%%simc [NAME] [OPTION]...

        Builds the cell as a model, and runs it with the options of 'simc run'. With a NAME, the simc.Model goes in
        that variable, and it is run only if there are run options.
        """
        words = shlex.split(line)
        name = words.pop(0) if words and not words[0].startswith('-') else None
        if name is not None and (not name.isidentifier() or keyword.iskeyword(name)):
            raise UsageError(f"%%simc takes the name of a variable and then options, not '{name}'")
        known, run_words = LineParser().parse_known_args(words)
        build = vars(known)
        records = build.pop('records')
        build['define'] = dict((word if '=' in word else word + '=1').split('=', 1) for word in build['define'])
        # The magic's own line is the cell's first.
        model = Model.from_source('\n' + cell, name or 'cell', **build)
        if name is not None:
            shell.user_ns[name] = model
            if not run_words and records is None:
                return None
        return model._run({}, run_words, records, progress=None)

    shell.register_magic_function(simc, 'cell', 'simc')
