"""Functions of the jets, with total derivatives, shifts and an exact test for zero."""
