"""Level crossings as checked, frozen chains."""
