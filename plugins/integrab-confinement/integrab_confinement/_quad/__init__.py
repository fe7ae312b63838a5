"""Equations on a square: their degrees, the cube, and the Lax pair that it gives."""
