"""What is found about a level crossing."""
