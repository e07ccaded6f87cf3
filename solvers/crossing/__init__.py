"""Continuous-time Markov chains, solved so that tiny probabilities keep their digits."""
