"""What the store indexes of an item: its words, its relations and what it tells its collections."""
