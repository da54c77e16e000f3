"""Reading what a record says of rights and access. `enrichment/rights.py` decides what follows."""
