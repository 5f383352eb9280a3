"""Verification of the algorithms, and the paper's claims as checks."""
