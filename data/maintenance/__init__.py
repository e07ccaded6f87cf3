"""From a maintenance workbook to chains, costs and assets."""
