"""The papers' printed figures, recomputed through the public API."""
