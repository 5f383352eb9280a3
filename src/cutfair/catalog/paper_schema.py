"""The catalog's tables for verifications of the algorithms and for the paper's claims."""

from sqlite_utils import Database

_STATEMENTS = (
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


def create_paper_tables(db: Database) -> None:
    for statement in _STATEMENTS:
        db.execute(statement)
