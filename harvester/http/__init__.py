"""HTTP with time-outs, retries, size limits and a guard on addresses."""
