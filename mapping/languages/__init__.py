"""Languages, from their codes and names and from sentences about them."""
