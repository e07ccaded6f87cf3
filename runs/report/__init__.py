"""Self-contained HTML reports. `page` and `charts` are the frame that every report shares."""
