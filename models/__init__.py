"""What is optimised or evaluated. No files, no printing, no solver calls."""
