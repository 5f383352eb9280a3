"""The catalog's tables and views, and the migrations that lead to them.

A released migration never changes: a new format is a new entry at the end of `MIGRATIONS`.
"""

from collections.abc import Callable

from sqlite_utils import Database

APPLICATION_ID = int.from_bytes(b"CutF")

# SQLite keeps the comments inside a statement, so `.schema` and Datasette show them.
_TABLES = (
    """CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    command TEXT NOT NULL,
    version TEXT NOT NULL,
    started TEXT NOT NULL,  -- UTC
    finished TEXT,          -- NULL while it runs, and if it was killed
    cpu_seconds REAL,       -- of the command and its local workers
    outcome TEXT            -- finished, interrupted, incomplete or failed
)""",
    """CREATE TABLE sweeps (
    -- One engine's pass over one source of graphs, for one question.
    id INTEGER PRIMARY KEY,
    vertices INTEGER NOT NULL,
    agents INTEGER NOT NULL,
    goal TEXT NOT NULL,
    class TEXT NOT NULL,
    source TEXT NOT NULL,      -- builtin, geng, or stream:DIGEST
    engine TEXT NOT NULL,      -- native, sat or brute
    efficiency TEXT NOT NULL,  -- the goal's efficiency notion, or 'none'
    factor REAL,               -- the goal's a in a-EF1; NULL for EF and EFX
    shard_count INTEGER NOT NULL,
    expected_graphs INTEGER,   -- counted without listing, where a formula is known
    keep INTEGER,              -- the largest cap that was asked for; NULL for no cap
    dispute TEXT,              -- why these counts cannot be trusted
    UNIQUE (vertices, agents, goal, class, source, engine)
)""",
    """CREATE TABLE shards (
    sweep INTEGER NOT NULL REFERENCES sweeps (id),
    number INTEGER NOT NULL,
    graphs INTEGER NOT NULL,
    witnesses INTEGER NOT NULL,
    unknown INTEGER NOT NULL,
    non_minimal INTEGER NOT NULL,  -- the witnesses that fall under the cap
    keep INTEGER,                  -- the cap that this shard has served; NULL for no cap
    least_alpha TEXT,
    least_alpha_value REAL,
    least_alpha_graph6 TEXT,
    run INTEGER NOT NULL REFERENCES runs (id),
    PRIMARY KEY (sweep, number)
) WITHOUT ROWID""",
    """CREATE TABLE graphs (
    graph6 TEXT PRIMARY KEY,  -- in cutfair's canonical form
    name TEXT,
    vertices INTEGER NOT NULL,
    edges INTEGER NOT NULL,
    degrees TEXT NOT NULL,    -- a JSON list, descending
    min_degree INTEGER NOT NULL,
    max_degree INTEGER NOT NULL,
    connected INTEGER NOT NULL,
    bipartite INTEGER NOT NULL,
    forest INTEGER NOT NULL,
    triangle_free INTEGER NOT NULL,
    planar INTEGER NOT NULL,
    chromatic_number INTEGER NOT NULL,
    twin_classes INTEGER NOT NULL
) WITHOUT ROWID""",
    """CREATE TABLE witnesses (
    graph6 TEXT NOT NULL REFERENCES graphs (graph6),
    agents INTEGER NOT NULL,
    goal TEXT NOT NULL,
    vertices INTEGER NOT NULL,
    edges INTEGER NOT NULL,
    smallest INTEGER,            -- these three are 1, 0, or NULL for not settled
    induced_minimal INTEGER,
    subgraph_minimal INTEGER,
    alpha TEXT,                  -- the best a for a-EF1 with the goal's efficiency notion
    alpha_value REAL,
    confirmed_by TEXT NOT NULL,  -- the engines that found no allocation, such as native,sat
    origin TEXT NOT NULL,        -- search, hunt or confirm; only the first falls under the cap
    PRIMARY KEY (graph6, agents, goal)
) WITHOUT ROWID""",
    """CREATE TABLE findings (
    -- Which sweep keeps which witness. Each sweep has its own cap, so none evicts another's.
    sweep INTEGER NOT NULL REFERENCES sweeps (id),
    non_minimal INTEGER NOT NULL,
    edges INTEGER NOT NULL,
    graph6 TEXT NOT NULL REFERENCES graphs (graph6) DEFERRABLE INITIALLY DEFERRED,
    shard INTEGER NOT NULL,
    PRIMARY KEY (sweep, non_minimal, edges, graph6)
) WITHOUT ROWID""",
    """CREATE TABLE certificates (
    graph6 TEXT NOT NULL,
    agents INTEGER NOT NULL,
    goal TEXT NOT NULL,
    archive BLOB NOT NULL,  -- a zip file of the manifest, the formulas and the proofs
    PRIMARY KEY (graph6, agents, goal),
    FOREIGN KEY (graph6, agents, goal) REFERENCES witnesses (graph6, agents, goal)
)""",
    """CREATE TABLE records (
    -- The witness with the least alpha; of several, the one with fewest vertices, then edges.
    agents INTEGER NOT NULL,
    efficiency TEXT NOT NULL,  -- wTS, TS, PO, SO or 'none'
    alpha TEXT NOT NULL,
    alpha_value REAL NOT NULL,
    graph6 TEXT NOT NULL,
    goal TEXT NOT NULL,
    PRIMARY KEY (agents, efficiency),
    FOREIGN KEY (graph6, agents, goal) REFERENCES witnesses (graph6, agents, goal)
)""",
)

_INDEXES = (
    "CREATE INDEX witnesses_by_question ON witnesses (goal, agents, vertices, edges, graph6)",
    "CREATE INDEX witnesses_by_size ON witnesses (vertices, edges, graph6)",
    "CREATE INDEX witnesses_by_minimality ON witnesses (induced_minimal, agents, goal)",
    "CREATE INDEX findings_by_graph ON findings (graph6)",
)

_VIEWS = (
    """CREATE VIEW sweep_totals AS
SELECT *,
    source NOT LIKE 'stream:%' AND dispute IS NULL AND unknown = 0
    AND shards_done = shard_count AND first_shard = 0 AND last_shard = shard_count - 1
    AND graphs = coalesce(expected_graphs, graphs) AS complete
FROM (
    SELECT sweeps.*, count(number) AS shards_done,
        coalesce(min(number), 0) AS first_shard, coalesce(max(number), -1) AS last_shard,
        coalesce(sum(graphs), 0) AS graphs, coalesce(sum(witnesses), 0) AS witnesses,
        coalesce(sum(unknown), 0) AS unknown,
        (SELECT count(*) FROM findings WHERE sweep = sweeps.id) AS stored,
        (SELECT least_alpha FROM shards WHERE sweep = sweeps.id AND least_alpha IS NOT NULL
            ORDER BY least_alpha_value LIMIT 1) AS least_alpha
    FROM sweeps LEFT JOIN shards ON sweep = sweeps.id GROUP BY sweeps.id
)""",
    """CREATE VIEW census AS
SELECT vertices, agents, goal, class, graphs, witnesses, unknown, complete, stored, least_alpha,
    shards_done, shard_count, source, engine, dispute, id AS sweep
FROM (
    -- A cell shows a disputed sweep if it has one, else its best. A stream is a cell of its own.
    SELECT *, row_number() OVER (
        PARTITION BY vertices, agents, goal, class,
            CASE WHEN source LIKE 'stream:%' THEN source END
        ORDER BY dispute IS NULL, complete DESC, graphs - unknown DESC, stored DESC, source, engine
    ) AS place FROM sweep_totals
) WHERE place = 1 ORDER BY goal, agents, vertices, class, source""",
    """CREATE VIEW minimal_witnesses AS
SELECT goal, agents, graph6, name, graphs.vertices, graphs.edges, smallest, subgraph_minimal,
    alpha, confirmed_by, degrees, connected, bipartite, planar, chromatic_number
FROM witnesses JOIN graphs USING (graph6) WHERE induced_minimal = 1
ORDER BY goal, agents, graphs.vertices, graphs.edges, graph6""",
    """CREATE VIEW record_ranges AS
SELECT DISTINCT records.agents, records.efficiency, census.class, census.vertices
FROM census JOIN sweeps ON sweeps.id = census.sweep
JOIN records ON records.agents = sweeps.agents AND records.efficiency = sweeps.efficiency
-- A graph that beat the record would have been a witness in any of these cells.
WHERE complete AND factor >= alpha_value ORDER BY 1, 2, 3, 4""",
    """CREATE VIEW least_alphas AS
SELECT agents, efficiency, alpha, graph6, name, vertices, edges, (
    -- No graph of the domain with at most this many vertices has a lower alpha.
    SELECT max(vertices) FROM (
        SELECT vertices, row_number() OVER (ORDER BY vertices) AS place FROM record_ranges
        WHERE agents = records.agents AND efficiency = records.efficiency AND class = 'all'
    ) WHERE vertices = records.agents + place
) AS least_up_to
FROM records JOIN graphs USING (graph6) ORDER BY efficiency, agents""",
)
_PAPER_TABLES = (
    """CREATE TABLE verifications (
    -- One algorithm on one set of inputs. The latest run of the same verification stands.
    id INTEGER PRIMARY KEY,
    algorithm TEXT NOT NULL,
    as_printed INTEGER NOT NULL,  -- 1 without the repairs
    scope TEXT NOT NULL,          -- the graphs, agents, starts and choices, in words
    vertices TEXT NOT NULL,
    agents TEXT NOT NULL,
    instances INTEGER NOT NULL,
    runs INTEGER NOT NULL,
    most_steps INTEGER NOT NULL,
    failed INTEGER NOT NULL,      -- the instances on which a run failed
    run INTEGER NOT NULL REFERENCES runs (id),
    UNIQUE (algorithm, as_printed, scope)
)""",
    """CREATE TABLE branches (
    verification INTEGER NOT NULL REFERENCES verifications (id) ON DELETE CASCADE,
    branch TEXT NOT NULL,
    taken INTEGER NOT NULL,  -- 0 means that the branch is not verified
    PRIMARY KEY (verification, branch)
)""",
    """CREATE TABLE failures (
    verification INTEGER NOT NULL REFERENCES verifications (id) ON DELETE CASCADE,
    graph6 TEXT NOT NULL,   -- labelled as it was run, since the choices refer to its vertices
    agents INTEGER NOT NULL,
    kind TEXT NOT NULL,
    detail TEXT NOT NULL,
    choices TEXT NOT NULL   -- for `cutfair allocate --choices`
)""",
    """CREATE TABLE claims (
    claim TEXT NOT NULL,
    thorough INTEGER NOT NULL,
    position INTEGER NOT NULL,  -- the order in which claims are listed
    statement TEXT NOT NULL,
    status TEXT NOT NULL,       -- confirmed, no-counterexample, corrected or refuted
    evidence TEXT NOT NULL,
    run INTEGER NOT NULL REFERENCES runs (id),
    PRIMARY KEY (claim, thorough)
)""",
    """CREATE VIEW claim_statuses AS
SELECT claim, status, statement, evidence, thorough FROM (
    -- A refutation outranks all else, and a thorough check a quick one.
    SELECT *, row_number() OVER (
        PARTITION BY claim ORDER BY status = 'refuted' DESC, thorough DESC
    ) AS place FROM claims
) WHERE place = 1 ORDER BY position""",
)

_FORMAT_2 = (
    """CREATE TABLE functions (
    -- The user's functions that other rows name.
    role TEXT NOT NULL,    -- notion, class, claim or algorithm
    name TEXT NOT NULL,    -- NAME, or NAME@DIGEST once a changed function has taken the name
    digest TEXT NOT NULL,  -- of its code, and of all that the code uses
    source TEXT NOT NULL,  -- for reading: it is never run
    PRIMARY KEY (role, name)
)""",
    """CREATE TABLE verified_shards (
    -- The checkpoint of `verify` for the user's algorithm.
    subject TEXT NOT NULL,  -- a digest of the algorithm, goal, class, agents, seeds and time limit
    vertices INTEGER NOT NULL,
    number INTEGER NOT NULL,
    instances INTEGER NOT NULL,
    runs INTEGER NOT NULL,
    graph6 TEXT,            -- these four are of the shard's smallest failure, if it has one
    agents INTEGER,
    kind TEXT,
    detail TEXT,
    PRIMARY KEY (subject, vertices, number)
)""",
    """CREATE TABLE tested_shards (
    -- The checkpoint of `refute`: the shards on which a user's claim was tested to the end.
    claim TEXT NOT NULL,   -- NAME@DIGEST
    vertices INTEGER NOT NULL,
    agents TEXT NOT NULL,  -- a range, such as 2-5
    class TEXT NOT NULL,
    source TEXT NOT NULL,  -- builtin, geng, or witnesses:DIGEST
    number INTEGER NOT NULL,
    graphs INTEGER NOT NULL,
    edges INTEGER,         -- these three are of the shard's least counterexample, if it has one
    graph6 TEXT,
    failing_agents INTEGER,
    PRIMARY KEY (claim, vertices, agents, class, source, number)
) WITHOUT ROWID""",
    """CREATE TABLE proofs (
    -- All graphs of one size, settled by SAT for one question. It keeps every witness.
    id INTEGER PRIMARY KEY,
    vertices INTEGER NOT NULL,
    agents INTEGER NOT NULL,
    goal TEXT NOT NULL,
    ranking TEXT NOT NULL,       -- the order of allocations: leximin, welfare, TS or wTS
    recipe_version INTEGER NOT NULL,
    efficiency TEXT NOT NULL,    -- these two are as in sweeps
    factor REAL,
    shard_count INTEGER NOT NULL,
    graphs TEXT NOT NULL,        -- counted by formula; from 15 vertices no INTEGER holds it
    witnesses INTEGER NOT NULL DEFAULT 0,
    least_alpha TEXT,
    candidates INTEGER,          -- these two are NULL until the count is certified
    recipes BLOB,                -- JSON, packed by xz: each shard's recipe, by its name
    dispute TEXT,
    UNIQUE (vertices, agents, goal, ranking, recipe_version)
)""",
    """CREATE TABLE proof_shards (
    -- The shards of a proof that is not yet certified.
    proof INTEGER NOT NULL REFERENCES proofs (id),
    name TEXT NOT NULL,
    recipe TEXT,  -- NULL if it ran out of time or room
    PRIMARY KEY (proof, name)
)""",
    """CREATE TABLE weighted_witnesses (
    -- The native engine and SAT agreed on each. They are no part of the census.
    graph6 TEXT NOT NULL,   -- the edges; with the weights, in cutfair's canonical form
    weights TEXT NOT NULL,  -- in least terms, for the edges (u, v) with u < v in ascending order
    agents INTEGER NOT NULL,
    goal TEXT NOT NULL,
    vertices INTEGER NOT NULL,
    edges INTEGER NOT NULL,
    alpha TEXT,             -- these two are as in witnesses
    alpha_value REAL,
    PRIMARY KEY (graph6, weights, agents, goal)
)""",
    """CREATE TABLE weighted_certificates (
    graph6 TEXT NOT NULL,
    weights TEXT NOT NULL,
    agents INTEGER NOT NULL,
    goal TEXT NOT NULL,
    archive BLOB NOT NULL,  -- as in certificates
    PRIMARY KEY (graph6, weights, agents, goal),
    FOREIGN KEY (graph6, weights, agents, goal) REFERENCES weighted_witnesses
)""",
    """CREATE VIEW proof_totals AS
SELECT vertices, agents, goal, 'all' AS class,
    CASE WHEN recipes IS NULL THEN 0 ELSE graphs END AS graphs, witnesses,
    (SELECT count(*) FROM proof_shards WHERE proof = id AND recipe IS NULL) AS unknown,
    recipes IS NOT NULL AND dispute IS NULL AS complete, witnesses AS stored, least_alpha,
    CASE WHEN recipes IS NULL THEN (SELECT count(recipe) FROM proof_shards WHERE proof = id)
        ELSE shard_count END AS shards_done,
    shard_count, 'proof' AS source, 'sat' AS engine, dispute,
    recipes IS NOT NULL AND dispute IS NULL AS certified, candidates, id
FROM proofs""",
    "DROP VIEW census",
    """CREATE VIEW census AS
SELECT vertices, agents, goal, class, graphs, witnesses, unknown, complete, stored, least_alpha,
    shards_done, shard_count, source, engine, dispute, sweep,
    complete AND has_certificate AS certified, most_candidates AS candidates
FROM (
    -- A cell shows what is disputed, if anything; else its best sweep, or a proof that is better.
    SELECT *, max(certified) OVER cell AS has_certificate,
        max(candidates) OVER cell AS most_candidates, row_number() OVER (
            cell ORDER BY dispute IS NULL, complete DESC, source = 'proof',
                graphs - unknown DESC, stored DESC, source, engine
        ) AS place
    FROM (
        SELECT vertices, agents, goal, class, graphs, witnesses, unknown, complete, stored,
            least_alpha, shards_done, shard_count, source, engine, dispute, id AS sweep,
            0 AS certified, NULL AS candidates FROM sweep_totals
        UNION ALL
        SELECT vertices, agents, goal, class, graphs, witnesses, unknown, complete, stored,
            least_alpha, shards_done, shard_count, source, engine, dispute, NULL,
            certified, candidates FROM proof_totals
    ) WINDOW cell AS (
        -- A stream is a cell of its own.
        PARTITION BY vertices, agents, goal, class,
            CASE WHEN source LIKE 'stream:%' THEN source END
    )
) WHERE place = 1 ORDER BY goal, agents, vertices, class, source""",
    "DROP VIEW record_ranges",
    """CREATE VIEW record_ranges AS
SELECT DISTINCT agents, efficiency, class, vertices FROM census JOIN (
    SELECT goal, efficiency, factor FROM sweeps UNION SELECT goal, efficiency, factor FROM proofs
) USING (goal) JOIN records USING (agents, efficiency)
-- A graph that beat the record would have been a witness in any of these cells.
WHERE complete AND factor >= alpha_value ORDER BY 1, 2, 3, 4""",
)

_FORMAT_3 = (
    """CREATE TABLE function_inputs (
    -- What the stored work on a function rests on. Work without such a row is never reused.
    role TEXT NOT NULL,     -- these two are as in functions
    name TEXT NOT NULL,
    edition TEXT NOT NULL,  -- drawn anew whenever that work starts afresh
    inputs TEXT NOT NULL,   -- JSON: a hash of each file, module, library or variable that it read
    PRIMARY KEY (role, name)
)""",
    """CREATE TABLE maximised_shards (
    -- The shards on which `maximise` has found a user's quantity for every graph.
    quantity TEXT NOT NULL,  -- NAME@DIGEST
    least INTEGER NOT NULL,  -- 1 if the least value was asked for, and 0 for the greatest
    vertices INTEGER NOT NULL,
    agents INTEGER NOT NULL,
    class TEXT NOT NULL,
    source TEXT NOT NULL,    -- builtin or geng
    number INTEGER NOT NULL,
    graphs INTEGER NOT NULL,
    graph6 TEXT,             -- the shard's best graph, unless it has none
    value TEXT,              -- a whole number, a fraction or a float
    PRIMARY KEY (quantity, least, vertices, agents, class, source, number)
) WITHOUT ROWID""",
    # A key cannot be altered, so the table of proofs is made anew, with their class.
    "CREATE TABLE earlier_proofs AS SELECT * FROM proofs",
    "CREATE TABLE earlier_proof_shards AS SELECT * FROM proof_shards",
    "DELETE FROM proof_shards",
    "DROP TABLE proofs",
    """CREATE TABLE proofs (
    -- The graphs of one size and class, settled by SAT for one question. It keeps every witness.
    id INTEGER PRIMARY KEY,
    vertices INTEGER NOT NULL,
    agents INTEGER NOT NULL,
    goal TEXT NOT NULL,
    ranking TEXT NOT NULL,       -- the order of allocations; the plain- ones use no lemma on EF1
    recipe_version INTEGER NOT NULL,
    efficiency TEXT NOT NULL,    -- these two are as in sweeps
    factor REAL,
    shard_count INTEGER NOT NULL,
    graphs TEXT NOT NULL,        -- by formula, or 0 without one; no INTEGER holds it
    witnesses INTEGER NOT NULL DEFAULT 0,
    least_alpha TEXT,
    candidates INTEGER,          -- these two are NULL until the count is certified
    recipes BLOB,                -- JSON, packed by xz: each shard's recipe, by its name
    dispute TEXT,
    class TEXT NOT NULL DEFAULT 'all',
    UNIQUE (vertices, agents, goal, ranking, recipe_version, class)
)""",
    "INSERT INTO proofs SELECT *, 'all' FROM earlier_proofs",
    "INSERT INTO proof_shards SELECT * FROM earlier_proof_shards",
    "DROP TABLE earlier_proofs",
    "DROP TABLE earlier_proof_shards",
    "DROP VIEW proof_totals",
    """CREATE VIEW proof_totals AS
SELECT vertices, agents, goal, class,
    CASE WHEN recipes IS NULL THEN 0 ELSE graphs END AS graphs, witnesses,
    (SELECT count(*) FROM proof_shards WHERE proof = id AND recipe IS NULL) AS unknown,
    recipes IS NOT NULL AND dispute IS NULL AS complete, witnesses AS stored, least_alpha,
    CASE WHEN recipes IS NULL THEN (SELECT count(recipe) FROM proof_shards WHERE proof = id)
        ELSE shard_count END AS shards_done,
    shard_count, 'proof' AS source, 'sat' AS engine, dispute,
    recipes IS NOT NULL AND dispute IS NULL AS certified, candidates, id,
    ranking NOT LIKE 'plain-%' AS lemmas
FROM proofs""",
)


def _migration(*statements: str) -> Callable[[Database], None]:
    def migrate(db: Database) -> None:
        for statement in statements:
            db.execute(statement)

    return migrate


# Migration i turns format i into format i + 1, inside the caller's transaction.
MIGRATIONS: list[Callable[[Database], None]] = [
    _migration(*_TABLES, *_INDEXES, *_VIEWS, *_PAPER_TABLES),
    _migration(*_FORMAT_2),
    _migration(*_FORMAT_3),
]
