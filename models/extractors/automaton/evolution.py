"""Tuning an automaton's probabilities by evolution (Serrano and Araujo, section 3).

An individual is the list of transition probabilities, state by state. Crossover cuts between states, so
each state's still sum to 1. The paper does not name its selection; ours is a tournament of two.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass

from phrasedex.base.arrays import Floats, Ints, run_bounds


@dataclass(frozen=True)
class Evolution:
    """The defaults are the paper's."""

    population: int = 100
    generations: int = 150
    crossover_points: int = 2
    crossover_rate: float = 0.6
    mutation_rate: float = 0.4
    variation: float = 0.5
    initial_variation: float = 0.7
    fitness: str = "f1"
    seed: int = 0


def mutate(individual: Floats, states: Ints, variation: float, rng: random.Random) -> Floats:
    """Move one probability up or down, within 0 and 1, and rescale the others of its state."""
    result = individual.copy()
    transition = rng.randrange(len(result))
    state = int(states.searchsorted(transition, "right")) - 1
    row, position = result[states[state] : states[state + 1]], transition - states[state]
    if len(row) > 1:
        changed = min(max(row[position] + rng.choice([-variation, variation]), 0), 1)
        row[position] = 0
        row[:] = row / row.sum() * (1 - changed) if row.sum() else (1 - changed) / (len(row) - 1)
        row[position] = changed
    return result


def cross(first: Floats, second: Floats, states: Ints, points: int, rng: random.Random) -> list[Floats]:
    cuts = sorted(int(rng.choice(states)) for _ in range(points))
    swapped = slice(cuts[0], cuts[1] if points == 2 else None)
    children = [first.copy(), second.copy()]
    children[0][swapped], children[1][swapped] = second[swapped], first[swapped]
    return children


def evolve(seed: Floats, sources: Ints, fitness: Callable[[Floats], float], settings: Evolution) -> Floats:
    """The fittest individual found. The best so far always survives, so it is never worse than the seed."""
    rng, states = random.Random(settings.seed), run_bounds(sources)
    population = [seed]
    while len(population) < settings.population:
        individual = seed
        for _ in range(rng.randint(1, max(len(states) // 4, 1))):
            individual = mutate(individual, states, settings.initial_variation, rng)
        population.append(individual)
    scored = [(fitness(individual), individual) for individual in population]
    for _ in range(settings.generations):
        offspring = [max(scored, key=lambda pair: pair[0])]
        while len(offspring) < settings.population:
            parents = [max(rng.choices(scored, k=2), key=lambda pair: pair[0]) for _ in range(2)]
            children = [individual for _, individual in parents]
            if rng.random() < settings.crossover_rate:
                children = cross(children[0], children[1], states, settings.crossover_points, rng)
            for child, parent in zip(children, parents, strict=True):
                if rng.random() < settings.mutation_rate:
                    child = mutate(child, states, settings.variation, rng)
                offspring.append(parent if (child == parent[1]).all() else (fitness(child), child))
        scored = offspring[: settings.population]
    return max(scored, key=lambda pair: pair[0])[1]
