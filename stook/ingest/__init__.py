"""From a source's records to committed items.

A record passes fetch, decide, map and write, and `pipeline.py` joins those stages.
Each stage imports only from those before it, and from `run`.
"""
