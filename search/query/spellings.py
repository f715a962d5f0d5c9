"""What one spelling of a token is in each of an index's languages. Queries share most of theirs, so these are kept."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from phrasedex.indexer.store.snapshot import Snapshot
from phrasedex.models.languages import language_of
from phrasedex.models.text.forms import parts_and_atoms
from phrasedex.models.text.keys import key_of

from .terms import Word

_MOST_KEPT = 20_000

# For each of the index's languages: the words of the spelling, each with its offset in it.
InEachLanguage = tuple[tuple[tuple[int, Word], ...], ...]
_kept: WeakKeyDictionary[Snapshot, dict[str, InEachLanguage]] = WeakKeyDictionary()


def words_of_form(snapshot: Snapshot, form: str) -> InEachLanguage:
    kept = _kept.setdefault(snapshot, {})
    if (found := kept.get(form)) is None:
        if len(kept) > _MOST_KEPT:
            kept.clear()
        found = kept[form] = _read(snapshot, form)
    return found


def _read(snapshot: Snapshot, form: str) -> InEachLanguage:
    parts = [parts_and_atoms(form, language_of(form, main))[0] for main in snapshot.languages]
    keys = {stem: key_of(stem) for stem in {part.stem for own in parts for part in own}}
    counts = {stem: snapshot.lexicon.passages_by_language(key) for stem, key in keys.items()}
    return tuple(
        tuple(
            (part.start, Word(keys[part.stem], part.stem, part.spelling, counts[part.stem].get(main, 0)))
            for part in own
        )
        for main, own in zip(snapshot.languages, parts, strict=True)
    )
