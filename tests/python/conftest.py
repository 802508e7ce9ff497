"""Each test has an empty folder outside the checkout. All share one cache, so that a model is built once."""
import pathlib
from collections.abc import Iterator

import pytest

import simc

from .support import PROBE


@pytest.fixture(scope='session', autouse=True)
def own_home(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    home = tmp_path_factory.mktemp('home')
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv('HOME', str(home))
        patch.setenv('XDG_CACHE_HOME', str(home / '.cache'))
        yield


@pytest.fixture(autouse=True)
def own_folder(tmp_path: pathlib.Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def model() -> simc.Model:
    return simc.Model(PROBE, debug=True)
