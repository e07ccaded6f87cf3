"""Finding the best service plan for one period, or why there is none."""
