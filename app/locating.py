"""Which index does a command mean when none is named?"""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from pathlib import Path

from phrasedex.base.errors import FileError, PhrasedexError, describe_os_error, warn
from phrasedex.base.textfile import read_text
from phrasedex.indexer.store.commit import latest_generation

from .terminal import note

HERE = Path(".phrasedex")
_SETTINGS = "config.toml"  # the user's own, which we never write
_FIRST_BUILT = "first-index"  # holds one path


def index_above() -> Path | None:
    with suppress(OSError):  # the current folder may have been deleted
        return next((each / HERE for each in Path.cwd().parents if (each / HERE).is_dir()), None)
    return None


def locate(may_use_default: bool) -> Path:
    """The nearest index, or else the default one. One that is not here is named on standard error."""
    if os.path.lexists(HERE):
        return HERE
    if above := index_above():
        note(f"using the index {above}")
        return above
    if may_use_default and (default := _default_index()):
        note(f"using the default index {default}")
        return default
    return HERE


def _default_index() -> Path | None:
    settings = _configuration_folder() / _SETTINGS
    if named := _named_in(settings):
        if latest_generation(named) is None:
            raise FileError(settings, f"names the default index {named}, but there is no index there")
        return named
    first = _first_built()
    if first and latest_generation(first) is None:
        raise PhrasedexError(
            f"the default index {first} is gone; build another with `phrasedex index SOURCE`, or name one with -i"
        )
    return first


def offer_as_default(folder: Path) -> None:
    """It becomes the default index if there is none, or the first one has gone."""
    configuration = _configuration_folder()
    try:
        first = _first_built()
        if _named_in(configuration / _SETTINGS) or (first and latest_generation(first) is not None):
            return
        configuration.mkdir(parents=True, exist_ok=True)
        (configuration / _FIRST_BUILT).write_bytes(os.fsencode(folder.absolute()) + b"\n")
    except PhrasedexError as error:
        warn(str(error))
    except OSError as error:
        warn(f"cannot record the default index in {configuration}: {describe_os_error(error)}")
    else:
        note(f"{folder.absolute()} is now the default index, which `phrasedex search` finds from any folder")


def _configuration_folder() -> Path:
    if (chosen := Path(os.environ.get("XDG_CONFIG_HOME", ""))).is_absolute():  # on every platform
        return chosen / "phrasedex"
    from platformdirs import user_config_path

    return user_config_path("phrasedex", appauthor=False)


def _first_built() -> Path | None:
    try:
        path = (_configuration_folder() / _FIRST_BUILT).read_bytes().removesuffix(b"\n")
    except (FileNotFoundError, NotADirectoryError):
        return None
    return Path(os.fsdecode(path)) if path and b"\0" not in path else None


def _named_in(settings: Path) -> Path | None:
    if not settings.exists():
        return None
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib
    try:
        content = tomllib.loads(read_text(settings))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FileError(settings, f"not valid TOML: {error}") from None
    if unknown := sorted(content.keys() - {"index"}):
        warn(f'{settings}: {unknown[0]!r} is no setting; the default index is named by index = "DIR"')
    if (named := content.get("index")) is None:
        return None
    if not isinstance(named, str) or not named or "\0" in named:
        raise FileError(settings, 'index must be a path in quotes, such as index = "~/notes/.phrasedex"')
    folder = settings.parent / os.path.expanduser(named)  # noqa: PTH111
    return folder / HERE if (folder / HERE).is_dir() and latest_generation(folder) is None else folder
