"""Catalogue dates to EDTF. What is ambiguous or not understood gives None."""
