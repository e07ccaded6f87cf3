"""What maintenance costs, the budgeted programme, and the results."""
