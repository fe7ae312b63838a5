"""What an operator makes of symmetries: its seeds, and the hierarchies that grow from them."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from integrab_core.calculus import Functions, Linearised, Operator, independent
from integrab_core.plugin import Formula


def seeded(flow: Linearised, r: Operator, symmetries: Iterable[Functions]) -> list[list[Functions]]:
    """Each seed with its image. A seed is not made from lower symmetries, and has a new image."""
    known, chains = list[Functions](), []
    for symmetry in symmetries:
        image = flow.image(r, symmetry)
        if image and _is_new(flow, symmetry, known) and _is_new(flow, image, known):
            chains.append([symmetry, image] if _is_new(flow, image, [symmetry]) else [symmetry])
        known += [symmetry, image] if image else [symmetry]
    return chains


def lengthened(flow: Linearised, r: Operator, chain: list[Functions], steps: int) -> list[Functions]:
    """With the image of that number, if it is the next, and is local and new."""
    image = flow.image(r, chain[-1]) if len(chain) == steps else None
    return [*chain, image] if image and _is_new(flow, image, chain) else chain


def is_hierarchy(flow: Linearised, r: Operator, chain: Sequence[Sequence[Formula]]) -> bool:
    """Whether these are nonzero symmetries, each a multiple of the image of the one before."""
    try:
        vectors = list(map(flow.read, chain))
    except ArithmeticError:
        return False
    if not vectors or not all(flow.has_symmetry(g) and any(g) for g in vectors):
        return False
    images = ((flow.image(r, before), after) for before, after in pairwise(vectors))
    return all(image and not _is_new(flow, after, [image]) for image, after in images)


def _is_new(flow: Linearised, vector: Functions, others: Sequence[Functions]) -> bool:
    return len(others) in independent(flow.field, [*others, vector])
