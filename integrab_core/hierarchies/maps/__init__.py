"""The search for the invariants of a map."""
