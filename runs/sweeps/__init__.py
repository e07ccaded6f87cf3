"""Many runs of one model: sharing time or workers among them, and saving them as they finish."""
