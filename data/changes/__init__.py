"""Changes to an input that has been read: values to sweep over, and named scenarios."""
