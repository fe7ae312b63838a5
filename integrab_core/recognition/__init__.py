"""Which entry of the catalogue an equation is, and by which change.

1. `forms` writes a system as polynomials in numbered unknowns and variables. Its signature picks entries.
2. `labellings` tries the ways to pair the names of the two.
3. `centring` fixes the constant shifts and the Galilean change, by making the same terms vanish in both.
4. `scalings` solves the binomial equations for the scales that are left.
5. `match` joins these and confirms the change by substitution, and `statement` puts it in the user's names.
6. If that fails, `through` does the same for a normal form, and composes the changes.
"""

from .known import Known
from .search import recognise
from .through import known_entry

__all__ = ["Known", "known_entry", "recognise"]
