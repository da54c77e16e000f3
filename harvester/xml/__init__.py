"""XML as it arrives: strict first, then narrow repairs."""
