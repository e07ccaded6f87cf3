"""The reports of maintenance."""
