"""Decision diagrams, for time limits and for several needs at once. NumPy alone runs them."""
