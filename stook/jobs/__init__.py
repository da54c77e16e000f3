"""What an operator starts: one file for each job."""
