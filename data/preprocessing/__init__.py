"""From checked inputs to the tables that the models read."""
