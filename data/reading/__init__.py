"""The shared reader."""
