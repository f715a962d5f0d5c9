"""Error-correcting grammatical inference (Serrano and Araujo, section 2.1).

Each state carries a tag. An example is aligned with the closest path by Viterbi, and the states and
transitions that mend its errors are added. Deletions are kept, which the paper leaves out for speed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from graphlib import TopologicalSorter
from itertools import pairwise

START, FINAL = 0, 1
NO_TAG = -1


class Graph:
    """An automaton without cycles, and how often the examples took each transition."""

    def __init__(self) -> None:
        self.tags = [NO_TAG, NO_TAG]
        self.predecessors: list[list[int]] = [[], []]
        self.uses: Counter[tuple[int, int]] = Counter()

    def align(self, example: Sequence[int]) -> tuple[int, list[int | None]]:
        """The fewest errors, and the state that each tag matches on that path, or None."""
        if not self.uses:
            return len(example), [None] * len(example)
        # A cell: errors so far, then the cell before it and whether the step was a match.
        cells: dict[tuple[int, int], tuple[int, int, int, bool]] = {
            (START, read): (read, START, read - 1, False) for read in range(len(example) + 1)
        }
        for state in TopologicalSorter(dict(enumerate(self.predecessors))).static_order():
            for read in range(len(example) + 1) if state not in (START, FINAL) else ():
                steps = [
                    (cells[before, read][0] + 1, before, read, False) for before in self.predecessors[state]
                ]
                if read:
                    matches = example[read - 1] == self.tags[state]
                    steps = [
                        *(
                            (cells[b, read - 1][0] + (not matches), b, read - 1, matches)
                            for b in self.predecessors[state]
                        ),
                        (cells[state, read - 1][0] + 1, state, read - 1, False),
                        *steps,
                    ]
                cells[state, read] = min(steps, key=lambda step: step[0])
        read = len(example)
        errors, state = min((cells[last, read][0], last) for last in self.predecessors[FINAL])
        matched: list[int | None] = [None] * read
        while state != START:
            _, before, read_before, is_match = cells[state, read]
            if is_match:
                matched[read_before] = state
            state, read = before, read_before
        return errors, matched

    def add(self, example: Sequence[int], count: int = 1) -> None:
        path = [START]
        for tag, state in zip(example, self.align(example)[1], strict=True):
            path.append(len(self.tags) if state is None else state)
            if state is None:
                self.tags.append(tag)
                self.predecessors.append([])
        for source, target in pairwise([*path, FINAL]):
            if (source, target) not in self.uses:
                self.predecessors[target].append(source)
            self.uses[source, target] += count
