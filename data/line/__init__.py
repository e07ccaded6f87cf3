"""A line workbook as checked, frozen values."""
