"""A network whose links and nodes may fail."""
