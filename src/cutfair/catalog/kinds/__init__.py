"""The kinds of result that a catalog holds, one in each file."""
