"""What every other part stands on: settings, errors, the open store, times and spreadsheets."""
