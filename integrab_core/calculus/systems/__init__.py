"""The forms in which a test may ask for its equations, and the changes of variables between them."""
