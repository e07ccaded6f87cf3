"""What is asked of a network, and the form of the answers."""
