"""The share of passengers who can still travel, found for all pairs of stations at once."""
