"""The report of a service plan."""
