"""A static site about a catalog, which opens from disk and uses no network."""
