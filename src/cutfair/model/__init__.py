"""Graphs, allocations and goals; the notions as plain checks; reading and naming graphs."""
