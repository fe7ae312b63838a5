"""Exact algebra on the chosen backend: polynomials, varieties and linear systems with parameters."""

from .budget import ALLOWANCES, Budget, Exhausted
from .cases import KernelCase, kernel_at, kernel_by_cases
from .descent import Descent
from .elimination import Elimination, echelon_form
from .extension import common_factor, minimal_polynomials
from .field import Element, FunctionField, Relation
from .hooks import Algebra
from .lattices import Lattice
from .matrices import determinant, full_minor, unique_solution
from .modular import ModularPoint
from .points import Point, Points
from .polynomials import PolynomialRing
from .primes import gcd_modulo, interpolated, is_prime, random_prime, resultant_modulo, roots_modulo
from .quotients import Quotient
from .ring import Monomial, Number, Polynomial
from .simplex import maximise
from .solver import Component, Solver
from .ties import solved_values
from .variety import Variety, irredundant

__all__ = [
    "ALLOWANCES",
    "Algebra",
    "Budget",
    "Component",
    "Descent",
    "Element",
    "Elimination",
    "Exhausted",
    "FunctionField",
    "KernelCase",
    "Lattice",
    "ModularPoint",
    "Monomial",
    "Number",
    "Point",
    "Points",
    "Polynomial",
    "PolynomialRing",
    "Quotient",
    "Relation",
    "Solver",
    "Variety",
    "common_factor",
    "determinant",
    "echelon_form",
    "full_minor",
    "gcd_modulo",
    "interpolated",
    "irredundant",
    "is_prime",
    "kernel_at",
    "kernel_by_cases",
    "maximise",
    "minimal_polynomials",
    "random_prime",
    "resultant_modulo",
    "roots_modulo",
    "solved_values",
    "unique_solution",
]
