"""What the CLI, the API and the console show, as plain data."""
