"""From decisions to transactions: records, items, staged withdrawals and the guard."""
