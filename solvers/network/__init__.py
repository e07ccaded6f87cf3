"""Exact network reliability, with bounds where that is out of reach."""
