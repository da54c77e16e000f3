"""Find damage in a store, and mend what can be derived from the rest. The checks need a snapshot."""
