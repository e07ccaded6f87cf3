"""Many runs: spreading them over processes or a cluster, and saving them as they finish."""
