"""Graphs, allocations, notions and goals; and the version, which every layer may need."""

VERSION = "0.3.0"
