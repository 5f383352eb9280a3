"""The hunt: a seeded local search for witnesses beyond exhaustive sizes."""
