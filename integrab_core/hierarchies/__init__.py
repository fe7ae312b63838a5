"""The search that conservation laws and symmetries share, with its trend, its result and its report."""
