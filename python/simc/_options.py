"""Turns keywords into a model's command line. The model's own --help says which options there are."""
import difflib
import json
import numbers
import os
import pathlib
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import UsageError

# An option's line has its name, a name for its value unless it is a flag, and after a wider gap its meaning.
OPTION = re.compile(r'^ {2,10}(?:-\w, *)?--([\w-]+)(?: (\S+))?', re.M)

# Most options take only the last value that they are given. Those with NAME=... take all, and so do these.
REPEATABLE = {'params', 'show'}


def plain(value: Any) -> Any:
    """Python's own type for one of NumPy's scalars."""
    return value.item() if getattr(value, 'ndim', None) == 0 else value


def is_several(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes))


def text_of(value: Any, purpose: str) -> str:
    value = plain(value)
    if isinstance(value, bool):
        return 'true' if value else 'false'
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix('.0')
    raise TypeError(f'{purpose} takes a number, a bool, a string or a path, not {value!r}')


def list_of(values: Iterable[Any], purpose: str) -> str:
    texts = [text_of(value, purpose) for value in values]
    if not texts:
        raise UsageError(f'{purpose} has no values')
    for text in texts:
        if ',' in text:
            raise UsageError(f'a value of {purpose} cannot contain a comma, as {text!r} does')
    return ','.join(texts)


def assignments(keyword: str, values: Mapping[Any, Any], takes_lists: bool) -> list[str]:
    words = []
    for name, value in values.items():
        purpose = f'{keyword}[{name!r}]'
        is_list = takes_lists and is_several(plain(value))
        words.append(f'{name}={list_of(value, purpose) if is_list else text_of(value, purpose)}')
    return words


def scenarios_toml(scenarios: Mapping[Any, Any]) -> str:
    def quoted(text: str) -> str:
        return json.dumps(text, ensure_ascii=False).replace('\x7f', r'\u007f')

    lines = []
    for scenario, parameters in scenarios.items():
        if not isinstance(parameters, Mapping):
            raise TypeError(f'scenarios[{scenario!r}] takes a dict of parameters, not {parameters!r}')
        lines.append(f'[{quoted(str(scenario))}]')
        for name, value in parameters.items():
            text = text_of(value, f'scenarios[{scenario!r}][{name!r}]')
            lines.append(f'{quoted(str(name))} = {text if isinstance(plain(value), numbers.Real) else quoted(text)}')
    return '\n'.join(lines) + '\n'


class Options:
    def __init__(self, help_text: str) -> None:
        self.value_names = {name: value_name for name, value_name in OPTION.findall(help_text) if name != 'help'}

    def words(self, keywords: Mapping[str, Any], scratch: pathlib.Path) -> list[str]:
        """'scratch' is a folder for the files that some options need."""
        words = []
        for keyword, value in keywords.items():
            name = self.option_for(keyword)
            value = plain(value)
            if value is None or (value is False and not self.value_names[name]):
                continue
            if not self.value_names[name]:
                if value is not True:
                    raise TypeError(f'{keyword} takes True or False, not {value!r}')
                words.append(f'--{name}')
                continue
            if name == 'params' and isinstance(value, Mapping):
                name = 'param'
            if name == 'scenarios' and isinstance(value, Mapping):
                (scratch / 'scenarios.toml').write_text(scenarios_toml(value), encoding='utf-8')
                value = scratch / 'scenarios.toml'
            # In one word, no value can be taken for an option or a model.
            words += [f'--{name}={text}' for text in self.texts(name, keyword, value)]
        return words

    def option_for(self, keyword: str) -> str:
        name = keyword.removesuffix('_').replace('_', '-')
        if name in self.value_names:
            return name
        near = difflib.get_close_matches(name, self.value_names, n=1)
        hint = f" (did you mean '{near[0].replace('-', '_')}'?)" if near else ''
        raise TypeError(f"there is no run option '{keyword}'{hint}; the model's parameters go in params={{...}}")

    def texts(self, name: str, keyword: str, value: Any) -> list[str]:
        """One for each time that the option is given."""
        form = self.value_names[name]
        if isinstance(value, Mapping) and '=' in form:
            return assignments(keyword, value, takes_lists=',' in form)
        if isinstance(value, (bool, Mapping)):
            raise TypeError(f'{keyword} takes {form}, not {value!r}')
        if not is_several(value):
            texts = [text_of(value, keyword)]
        elif form == 'FROM:TO':
            texts = [':'.join('' if end is None else text_of(end, keyword) for end in value)]
        elif name in REPEATABLE or '=' in form or form.endswith(',...'):
            texts = [text_of(item, keyword) for item in value]
        else:
            raise TypeError(f'{keyword} takes one value, not {value!r}')
        if '' in texts:
            raise UsageError(f'{keyword} takes {form}, not an empty string')
        return texts
