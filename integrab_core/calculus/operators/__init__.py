"""Matrices, differential and difference operators, formal series, and integration."""
