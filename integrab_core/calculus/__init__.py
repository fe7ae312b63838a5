"""The calculus of evolution equations: jets, flows, weights, and searches rank by rank."""

from .ansatz import Ansatz, Candidates, Unknown
from .evolution import Evolution, evolution_form, evolution_objection
from .flow import Flow
from .jets import Jets
from .ranked import Family, RankCase, RankedResult, Searched, describe_weights
from .ranks import Ranks
from .scaling import Scaling, find_scaling
from .search import SEARCH_OPTIONS, RankSearch, Search, UsualRanks

__all__ = [
    "SEARCH_OPTIONS",
    "Ansatz",
    "Candidates",
    "Evolution",
    "Family",
    "Flow",
    "Jets",
    "RankCase",
    "RankSearch",
    "RankedResult",
    "Ranks",
    "Scaling",
    "Search",
    "Searched",
    "Unknown",
    "UsualRanks",
    "describe_weights",
    "evolution_form",
    "evolution_objection",
    "find_scaling",
]
