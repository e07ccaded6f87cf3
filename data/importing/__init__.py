"""Other formats, turned into the sheets of a line workbook."""
