"""The forms in which a test may ask for its equations, and the sets of parameter values that they have."""
