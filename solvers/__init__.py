"""Ways to find the best answer to a model."""
