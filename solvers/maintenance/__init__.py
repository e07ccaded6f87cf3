"""Policies, scenarios and programmes of maintenance."""
