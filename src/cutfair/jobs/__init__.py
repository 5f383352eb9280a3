"""Long work that joins the workers to the catalog. `run` has what all of it shares."""
