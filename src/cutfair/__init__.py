"""cutfair: a counterexample search engine for the fair division of graphs."""

__version__ = "0.1.0"
