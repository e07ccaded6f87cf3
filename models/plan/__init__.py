"""The service plan: its limits, its cost and its MILP."""
