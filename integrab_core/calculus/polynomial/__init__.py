"""The fast path: polynomial evolution equations, as derivations on one polynomial ring."""
