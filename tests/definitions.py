"""The definitions, in SymPy's own calculus on u(x, t) and u(n, t). No code is shared with the product."""

import sympy as sp
from sympy.core.function import AppliedUndef

from integrab_core import System
from integrab_core.plugin import read_formula, to_sympy

BACKENDS = ("flint", "symengine", "sympy")


class Definitions:
    def __init__(self, system):
        self.system = system if isinstance(system, System) else System(system)
        *space, self.t = map(sp.Symbol, self.system.variables)
        self.x = space[0] if space else None
        self.is_lattice = self.system.kind == "lattice"
        self.unknowns = [sp.Function(name)(*space, self.t) for name in self.system.unknowns]
        rates = [u.diff(self.t) for u in self.unknowns]
        (solved,) = sp.solve(self.system.to_sympy(), rates, dict=True, simplify=False)
        self.rates = [solved[rate] for rate in rates]

    def read(self, text):
        return to_sympy(read_formula(text, self.system.declarations), self.system.declarations)

    def step(self, expression, k=1):
        if self.is_lattice:
            return expression.xreplace({self.x: self.x + k})
        return expression.diff(self.x, k) if k else expression

    def jets(self, expression):
        """Each jet, with its component and order."""
        found = {}
        for jet in expression.atoms(AppliedUndef, sp.Derivative):
            call = jet.expr if isinstance(jet, sp.Derivative) else jet
            order = int(call.args[0] - self.x) if self.is_lattice else getattr(jet, "derivative_count", 0)
            found[jet] = self.system.unknowns.index(call.func.__name__), order
        return found

    def partials(self, expression):
        jets = self.jets(expression)
        dummies = {jet: sp.Dummy() for jet in jets}
        frozen, back = expression.xreplace(dummies), {dummy: jet for jet, dummy in dummies.items()}
        explicit = frozen.diff(self.t).xreplace(back)
        return explicit, [(*jets[jet], frozen.diff(dummy).xreplace(back)) for jet, dummy in dummies.items()]

    def along(self, expression, field):
        return sp.Add(*(slope * self.step(field[i], k) for i, k, slope in self.partials(expression)[1]))

    def dt(self, expression):
        return self.partials(expression)[0] + self.along(expression, self.rates)

    def conserves(self, density, flux):
        divergence = 0 if self.x is None else self.step(flux) - (flux if self.is_lattice else 0)
        return is_zero(self.dt(density) + divergence)

    def has_symmetry(self, field):
        return all(is_zero(self.dt(g) - self.along(f, field)) for g, f in zip(field, self.rates, strict=True))

    def euler(self, expression):
        gradient = [sp.Integer(0)] * len(self.unknowns)
        for i, k, slope in self.partials(expression)[1]:
            gradient[i] += self.step(slope, -k) if self.is_lattice else (-1) ** k * self.step(slope, k)
        return gradient

    def spans(self, vectors, target):
        weights = sp.symbols(f"c_:{len(vectors)}")
        equations = []
        for k, wanted in enumerate(target):
            rest = sp.expand(sum(w * v[k] for w, v in zip(weights, vectors, strict=True)) - wanted)
            dummies = {jet: sp.Dummy() for jet in self.jets(rest)}
            varying, groups = (*dummies.values(), *self.unknowns[0].args), {}
            for term in sp.Add.make_args(sp.expand(sp.numer(sp.together(rest.xreplace(dummies))))):
                coefficient, function = term.as_independent(*varying, as_Add=False)
                groups[function] = groups.get(function, 0) + coefficient
            equations += groups.values()
        return not any(equations) or bool(weights and sp.linsolve(equations, weights))

    def spans_density(self, laws, text):
        return self.spans([self.euler(law.density) for law in laws], self.euler(self.read(text)))

    def spans_symmetry(self, symmetries, *texts):
        return self.spans([symmetry.components for symmetry in symmetries], [self.read(t) for t in texts])


def is_zero(expression):
    expression = sp.expand(expression)
    return expression == 0 or sp.cancel(expression) == 0


def bases_at(result, **values):
    """By rank, the longest basis among the cases that hold at some values of the parameters."""
    point = {sp.Symbol(name): sp.sympify(value) for name, value in values.items()}
    bases = {}
    for entry in result.results:
        where, assumes = ([is_zero(e.subs(point)) for e in part] for part in (entry.where, entry.assumes))
        if all(where) and not any(assumes) and len(entry.basis) > len(bases.get(str(entry.rank), ())):
            bases[str(entry.rank)] = entry.basis
    return bases


def counts_at(result, **values):
    return {rank: len(basis) for rank, basis in bases_at(result, **values).items()}


def without_backend(result):
    return result.to_json().replace(f'"backend": "{result.backend}"', "")
