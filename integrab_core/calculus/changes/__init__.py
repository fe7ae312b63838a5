"""Changes of variables: how they are derived from an equation, carried out, confirmed and undone."""
