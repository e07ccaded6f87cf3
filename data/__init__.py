"""Sheet schemas, readers, checked inputs and bundled cases."""
