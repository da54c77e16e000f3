"""A run's life: its lease, its progress, its checkpoint and how it ends."""
