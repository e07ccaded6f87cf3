"""The report of a level crossing."""
