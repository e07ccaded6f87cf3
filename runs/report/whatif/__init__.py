"""The report of what-if runs."""
