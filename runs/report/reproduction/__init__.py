"""The report of printed figures beside ours."""
