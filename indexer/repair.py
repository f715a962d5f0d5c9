"""Mending a damaged index without its sources: all that is still whole is indexed again, in one commit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from phrasedex.base.mending import mend
from phrasedex.models.recipe import Recipe

from .backend.transaction import Transaction, transaction
from .build.partitions import partition_documents
from .build.pools import start_workers
from .build.progress import Progress
from .build.upgrade import with_file_details
from .build.writer import ModelChoice, Writer
from .document import Document
from .ledger import Ledger
from .maintenance import verify
from .store.attachments import fits_name
from .store.manifest import Manifest
from .store.remains import Remains, read_remains, read_what_is_left
from .store.salvage import Lost, salvage


@dataclass
class Repair:
    """What a repair found and did."""

    damaged: list[str]  # the names of files
    kept: int = 0
    lost: list[Lost] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # on all else that is not as it was


def repair(folder: Path, jobs: int | None = None, progress: Progress | None = None) -> Repair:
    folder = folder.absolute()
    read_remains(folder)  # a folder that holds no index of ours is refused before it is touched
    with transaction(folder) as change, start_workers(jobs) as workers:
        report = Repair([Path(error.path).name for error in verify(folder)[1]])
        if not report.damaged:
            return report
        remains = read_remains(folder)
        recipe = _surviving_recipe(change, remains.manifest, report)
        ledger = _surviving_ledger(change, remains.manifest, report)
        writer = Writer(change, workers, None, ModelChoice(base=recipe), progress)
        outcome, _ = writer.analyse(partition_documents(_whole_documents(folder, remains, ledger, report)))
        if not remains.knows_deletions:
            report.remarks.append(
                "the record of deletions was lost, so documents that were removed or replaced since the last "
                "`compact` may be back; remove them again"
            )
        _plan_to_read_again(ledger, remains, report)
        if ledger.sources:
            writer.attach("sources", ledger.to_bytes())
        writer.commit([draft.piece for draft in outcome.drafts])
    return report


def _restore(change: Transaction, role: str, name: str, shipped: Path | None = None) -> bool:
    """Put an attachment back as it was, if it can be. Its name proves that it is."""
    content = read_what_is_left(change.folder / name)
    if fits_name(name, content):
        return True
    mended = mend(content)
    for candidate in (mended.to_bytes() if mended else b"", shipped.read_bytes() if shipped else b""):
        if fits_name(name, candidate):
            change.attach(role, candidate)
            return True
    return False


def _surviving_recipe(change: Transaction, manifest: Manifest, report: Repair) -> Recipe:
    """Without the parser's counts, which are learned again."""
    files = Recipe.choose(manifest.extractor, manifest.parser).files
    for role, shipped in files.items():
        if role in manifest.models and _restore(change, role, manifest.models[role], shipped):
            files[role] = change.folder / manifest.models[role]
        else:
            report.remarks.append(
                f"its {role} model was lost, and the one that Phrasedex ships took its place"
            )
    return Recipe(manifest.extractor, manifest.parser, files)


def _surviving_ledger(change: Transaction, manifest: Manifest, report: Repair) -> Ledger:
    if "sources" in manifest.attachments and not _restore(change, "sources", manifest.attachments["sources"]):
        report.remarks.append(
            "its list of sources was lost; name them again with `phrasedex index SOURCE`, which also reads back "
            "any document that `remove` took out"
        )
        return Ledger()
    return Ledger.named_by(change.folder, manifest)


def _whole_documents(folder: Path, remains: Remains, ledger: Ledger, report: Repair) -> Iterator[Document]:
    ids = set()  # they repeat only if the deletions are unknown, and then the newest comes first
    for entry in remains.segments:
        for found in salvage(folder, entry):
            if isinstance(found, Lost):
                report.lost.append(found)
            elif found.id not in ids:
                ids.add(found.id)
                report.kept += not found.is_unread
                yield with_file_details(found, ledger)


def _plan_to_read_again(ledger: Ledger, remains: Remains, report: Repair) -> None:
    paths = {each.path for each in report.lost}
    is_any_file = None in paths or not remains.knows_deletions
    doubtful = [path for path in ledger.files if is_any_file or path in paths]
    for path in doubtful:
        ledger.read_again(path)
    if doubtful:
        report.remarks.append(
            f"the next `phrasedex index` reads {len(doubtful):,} of its files again, which brings back what was "
            "lost of them, and any of their documents that `remove` took out"
        )
