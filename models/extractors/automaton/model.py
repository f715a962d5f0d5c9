"""Flexible recognition (Serrano and Araujo, section 2.2).

A chain on a path of the automaton is accepted. Any other is walked: where no transition has its tag, the
walk takes the likeliest one and counts an error. The paper classifies given chains; to find phrases in
running text we take, from the left, the accepted chain that is longest after a price for each error.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phrasedex.base.arrays import Flags, Floats, Ints, lengths_of, run_starts
from phrasedex.models.modelfile import load_model, model_bytes
from phrasedex.models.text.tagset import TAGS
from phrasedex.models.text.tokens import Spans, Tokens

from .inference import FINAL, START

MAX_PHRASE = 10
_ERROR_PRICE = 3.5  # in tokens


class Chains(NamedTuple):
    tags: Ints
    bounds: Ints


class Walker(NamedTuple):
    """The moves that one set of probabilities implies."""

    following: Ints  # (states, tags)
    errs: Flags  # (states, tags)
    to_finish: Ints  # (states,) errors on the likeliest way to the final state


@dataclass(frozen=True)
class Structure:
    tags: Ints  # (states,)
    sources: Ints  # (transitions,) sorted
    targets: Ints

    @cached_property
    def exact(self) -> tuple[Ints, Flags]:
        """The same language as a deterministic table, and its accepting states. Row 0 is dead; 1 starts."""
        successors: list[list[int]] = [[] for _ in self.tags]
        for source, target in zip(self.sources.tolist(), self.targets.tolist(), strict=True):
            successors[source].append(target)
        sets = [frozenset[int](), frozenset([START])]
        numbers = {states: number for number, states in enumerate(sets)}
        table, accepts = [], []
        for states in sets:
            by_tag: dict[int, set[int]] = {}
            for target in (target for state in states for target in successors[state]):
                by_tag.setdefault(int(self.tags[target]), set()).add(target)
            accepts.append(by_tag.pop(int(self.tags[FINAL]), None) is not None)
            table.append([0] * len(TAGS))
            for tag, targets in by_tag.items():
                table[-1][tag] = numbers.setdefault(frozenset(targets), len(sets))
                if len(numbers) > len(sets):
                    sets.append(frozenset(targets))
        return np.array(table), np.array(accepts)

    def walker(self, probabilities: Floats) -> Walker:
        order = np.lexsort((-probabilities, self.sources))
        sources, targets = self.sources[order], self.targets[order]
        onward = targets != FINAL
        can_finish = np.zeros(len(self.tags), bool)
        can_finish[sources[~onward]] = True
        sources, targets = sources[onward], targets[onward]
        likeliest = np.arange(len(self.tags))  # past the last state, a longer chain stays there
        firsts = run_starts(sources)
        likeliest[sources[firsts]] = targets[firsts]
        cells, firsts = np.unique(sources * len(TAGS) + self.tags[targets], return_index=True)
        following, errs = likeliest.repeat(len(TAGS)), np.ones(len(self.tags) * len(TAGS), bool)
        following[cells], errs[cells] = targets[firsts], False
        to_finish, state = np.zeros(len(self.tags), np.intp), np.arange(len(self.tags))
        can_finish[FINAL] = True
        while (unfinished := ~can_finish[state]).any():
            to_finish += unfinished
            state = np.where(unfinished, likeliest[state], state)
        return Walker(following.reshape(-1, len(TAGS)), errs.reshape(-1, len(TAGS)), to_finish)


@dataclass(frozen=True)
class AutomatonExtractor:
    structure: Structure
    probabilities: Floats  # (transitions,) those that leave a state sum to 1
    threshold: float  # errors allowed: from 1 a number, below 1 a share of the chain's length

    needs_tags = True

    @classmethod
    def load(cls, path: Path) -> AutomatonExtractor:
        return load_model(
            path,
            "automaton",
            lambda file: cls(
                Structure(file.arrays["tags"], file.arrays["sources"], file.arrays["targets"]),
                file.arrays["probabilities"],
                file.settings["threshold"],
            ),
        )

    def to_bytes(self) -> bytes:
        arrays = {name: getattr(self.structure, name) for name in ("tags", "sources", "targets")}
        return model_bytes(
            "automaton", {"threshold": self.threshold}, {**arrays, "probabilities": self.probabilities}
        )

    @cached_property
    def _walker(self) -> Walker:
        return self.structure.walker(self.probabilities)

    def _allowed(self, length: int) -> int:
        return int(self.threshold if self.threshold >= 1 else self.threshold * length + 1e-9)

    def _prefixes(self, tags: Ints, starts: Ints, limits: Ints) -> Iterator[tuple[int, Ints, Ints]]:
        """For each length: the chains, out of those that begin at `starts`, accepted at it, and their errors."""
        (table, accepts), walker = self.structure.exact, self._walker
        chains = np.arange(len(starts))
        exact: Ints = np.ones_like(chains)
        state: Ints = np.full_like(chains, START)
        errors = np.zeros_like(chains)
        longest = int(limits.max(initial=0))
        for length in range(1, longest + 1):
            alive = (limits[chains] >= length) & ((exact > 0) | (errors <= self._allowed(longest)))
            chains, exact, state, errors = chains[alive], exact[alive], state[alive], errors[alive]
            tag = tags[starts[chains] + length - 1]
            exact, state, errors = (
                table[exact, tag],
                walker.following[state, tag],
                errors + walker.errs[state, tag],
            )
            total = np.where(accepts[exact], 0, errors + walker.to_finish[state])
            accepted = total <= self._allowed(length)
            yield length, chains[accepted], total[accepted]

    def accepts(self, chains: Chains) -> Flags:
        lengths = lengths_of(chains.bounds)
        accepted = np.zeros(len(lengths), bool)
        for length, found, _ in self._prefixes(chains.tags, chains.bounds[:-1], lengths):
            accepted[found[lengths[found] == length]] = True
        return accepted

    def spans(self, tokens: Tokens) -> Spans:
        assert tokens.tags is not None
        positions = np.arange(len(tokens.ids))
        room = np.minimum(tokens.sentences[1:].repeat(lengths_of(tokens.sentences)) - positions, MAX_PHRASE)
        can_open = ~self._walker.errs[START, tokens.tags]
        starts = positions[can_open]
        worth, ends = np.zeros(len(starts)), starts.copy()
        for length, found, errors in self._prefixes(tokens.tags, starts, room[can_open]):
            is_better = length - _ERROR_PRICE * errors > worth[found]
            found = found[is_better]
            worth[found], ends[found] = length - _ERROR_PRICE * errors[is_better], starts[found] + length
        starts, ends = starts[worth > 0], ends[worth > 0]
        following, chosen, candidate = starts.searchsorted(ends).tolist(), [], 0
        while candidate < len(following):
            chosen.append(candidate)
            candidate = following[candidate]
        return Spans(starts[chosen], ends[chosen])
