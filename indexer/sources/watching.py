"""Waiting until an index's sources change.

On Linux each folder that a walk enters is watched by itself, so ignored trees take none of the system's watches.
When the folders change, the watch starts again. Each start is followed by a refresh, for what happened before it.
"""

from __future__ import annotations

import select
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from phrasedex.base.errors import warn

from ..ledger import Ledger
from ..store.manifest import TOC_NAME
from .lookout import Lookout

_QUIET_MILLISECONDS = 200  # a save is taken as finished after this long without a change
_TICK_MILLISECONDS = 1000
_RESCAN_SECONDS = 30  # where the system cannot report changes
_MOUNTS = Path("/proc/self/mounts")


def changed_sources(folder: Path) -> Iterator[set[str]]:
    """For ever, the sources that need a refresh. It is empty about once a second while there are none."""
    warned: set[str] = set()

    def warn_once(message: str) -> None:
        if message not in warned:
            warned.add(message)
            warn(message)

    while True:
        lookout = Lookout(Ledger.latest(folder).sources)
        try:
            yield from _until_outdated(folder.resolve(), lookout, warn_once)
        except (FileNotFoundError, RuntimeError):
            # A folder went before it was watched, or watchfiles met a name that is not UTF-8.
            yield set(lookout.sources)
            time.sleep(_QUIET_MILLISECONDS / 1000)
        except OSError as error:
            # Watchfiles adds the folder that it had reached.
            reason = str(error).partition(" about [")[0].rstrip(".")
            warn_once(
                f"cannot watch the sources ({reason}), so they "
                f"are scanned every {_RESCAN_SECONDS} s; on Linux, raise fs.inotify.max_user_watches and "
                "fs.inotify.max_user_instances, or --exclude some folders"
            )
            yield set(lookout.sources)
            for _ in range(_RESCAN_SECONDS):
                time.sleep(1)
                yield set()


def _until_outdated(index: Path, lookout: Lookout, warn_once: Callable[[str], None]) -> Iterator[set[str]]:
    import watchfiles

    folders = {index, *lookout.folders}
    for folder in sorted(each for each in folders if not _is_utf8(each)):
        warn_once(f"{folder} cannot be watched, since its name is not UTF-8")
        folders.remove(folder)
    is_recursive = sys.platform != "linux"  # elsewhere a tree costs no more than a folder
    if is_recursive:
        folders = {each for each in folders if folders.isdisjoint(each.parents)}
    batches = watchfiles.watch(
        *folders,
        watch_filter=None,
        step=_QUIET_MILLISECONDS,
        rust_timeout=_TICK_MILLISECONDS,
        yield_on_timeout=True,
        recursive=is_recursive,
        poll_delay_ms=2000,
        ignore_permission_denied=False,  # which would also hide that the system's limit is reached
    )
    with closing(batches), _mount_changes() as have_mounts_changed:
        for number, batch in enumerate(batches):
            paths = {Path(path) for _, path in batch}
            concerned = {path: sources for path in paths if (sources := lookout.sources_of(path))}
            yield set().union(*concerned.values()) if number else set(lookout.sources)
            is_committed = any(path.parent == index and TOC_NAME.fullmatch(path.name) for path in paths)
            if (
                any(map(lookout.is_outdated_by, concerned))
                or (have_mounts_changed() and lookout.has_moved())
                or ((is_committed or not number) and Ledger.latest(index).sources != lookout.sources)
                or (not number and Lookout(lookout.sources).folders != lookout.folders)
            ):
                return


def _is_utf8(path: Path) -> bool:
    return not any("\ud800" <= character <= "\udfff" for character in str(path))


@contextmanager
def _mount_changes() -> Iterator[Callable[[], bool]]:
    """Has anything been mounted or unmounted since the last call? Linux reports that apart from changes to files."""
    if not _MOUNTS.exists():
        yield lambda: False
        return
    with _MOUNTS.open("rb") as mounts:
        poller = select.poll()
        poller.register(mounts, select.POLLPRI)
        yield lambda: bool(poller.poll(0))
