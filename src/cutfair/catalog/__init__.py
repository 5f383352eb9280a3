"""The SQLite catalog: schema, writing, queries, audit, drawings and the report."""
