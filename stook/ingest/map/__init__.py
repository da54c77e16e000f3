"""From a record to packed items: the recipe, the mapper and its worker processes."""
