"""The calculus of evolution equations: jets, flows, weights, and searches rank by rank."""

from .ansatz import Ansatz, Unknown
from .evolution import Evolution, evolution_form, evolution_objection
from .flow import Flow
from .jets import Jets
from .ranked import Family, RankCase, RankedResult, Searched
from .ranks import Ranks
from .scaling import Scaling, find_scaling
from .search import SEARCH_OPTIONS, Candidates, RankSearch, Search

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
    "evolution_form",
    "evolution_objection",
    "find_scaling",
]
