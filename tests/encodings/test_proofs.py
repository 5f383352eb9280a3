"""The native proof checker: against dratify, against truth tables, and on what it must reject."""

import io
import random
from itertools import combinations, product

import dratify
import pytest
from pysat.solvers import Solver

from cutfair.encodings.drat import ProofError, check_refutation
from cutfair.encodings.formula import Formula
from cutfair.model.errors import OutOfTimeError
from cutfair.model.limits import NEVER


def formula_of(variables, clauses):
    formula = Formula(NEVER)
    formula.variables, formula.clauses = variables, list(map(tuple, clauses))
    return formula


def pigeons(holes):
    """One pigeon more than there are holes."""
    rows = [range(1 + holes * row, 1 + holes * (row + 1)) for row in range(holes + 1)]
    apart = [(-a, -b) for hole in zip(*rows, strict=True) for a, b in combinations(hole, 2)]
    return formula_of(holes * (holes + 1), [*rows, *apart])


def random_clause(chance, variables, length):
    return [chance.choice([-1, 1]) * chance.randint(1, variables) for _ in range(length)]


def solvers_proof(formula, name="glucose4"):
    with Solver(name, formula.clauses, with_proof=True) as solver:
        return None if solver.solve() else [*solver.get_proof(), "0"]


def accepts(formula, lines):
    try:
        check_refutation(formula, "\n".join(lines).encode(), NEVER)
    except ProofError:
        return False
    return True


@pytest.mark.parametrize("name", ["glucose4", "cadical153", "cadical195"])
def test_a_solvers_proof_passes_from_a_file_but_not_for_a_satisfiable_formula(name):
    formula = pigeons(7)
    lines = solvers_proof(formula, name)
    assert any(line.startswith("d") for line in lines)
    check_refutation(formula, io.BytesIO("\r\n".join(["c é", "", *lines]).encode()), NEVER)
    assert not accepts(formula_of(formula.variables, formula.clauses[1:]), lines)


def test_agrees_with_dratify_on_proofs_with_a_lemma_lost_or_changed():
    chance, verdicts = random.Random(0), []
    while len(verdicts) < 150:
        formula = formula_of(25, [random_clause(chance, 25, 3) for _ in range(130)])
        if lines := solvers_proof(formula):
            lines = [line for line in lines if not line.startswith("d")]
            place = chance.randrange(len(lines))
            changed = " ".join(map(str, [*random_clause(chance, 25, 5), 0]))
            lines[place : place + 1] = chance.choice([[], [changed], [changed, lines[place]]])
            lines.append("0")
            theirs = dratify.check_proof(
                dratify.parse_dimacs(formula.to_dimacs()), "\n".join(lines), check_rat=False
            )
            verdicts.append(accepts(formula, lines))
            assert verdicts[-1] == theirs.ok, (formula.clauses, lines)
    assert 20 < sum(verdicts) < 130


def test_whatever_is_deleted_no_lemma_passes_that_a_model_contradicts():
    chance, passed = random.Random(0), 0
    for _ in range(150):
        clauses = [random_clause(chance, 6, chance.choice([1, 2, 3, 3, 3, 4])) for _ in range(12)]
        formula, lines = formula_of(6, clauses), []
        assignments = map(set, product(*((v, -v) for v in range(1, 7))))
        models = [model for model in assignments if all(map(model.intersection, clauses))]
        for _ in range(30 if models else 0):
            if chance.random() < 0.3:
                lines.append(" ".join(map(str, ["d", *chance.choice(clauses), 0])))
                continue
            lemma = random_clause(chance, 6, chance.randint(0, 4))
            line = " ".join(map(str, [*lemma, 0]))
            with pytest.raises(ProofError) as rejection:
                check_refutation(formula, "\n".join([*lines, line]).encode(), NEVER)
            if "cut short" in str(rejection.value):
                assert all(model.intersection(lemma) for model in models)
                lines.append(line)
                clauses.append(lemma)
                passed += 1
    assert passed > 300


def test_a_rat_step_cannot_contradict_what_a_deleted_clause_implied():
    assert not accepts(formula_of(2, [[1], [-1, 2]]), ["d -1 2 0", "-2 0", "0"])


BATCH = 255
# No unit propagates here, so the empty clause needs one of the lemmas `1` and `-1`.
SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]


def idle(lemmas):
    return ["9 -9 0"] * lemmas


def refusal(formula, lines):
    with pytest.raises(ProofError) as rejection:
        check_refutation(formula, "\n".join(lines).encode(), NEVER)
    return str(rejection.value)


@pytest.mark.parametrize("before", [0, 1, 62, 63, 127, 191, *range(BATCH - 3, BATCH + 2)])
def test_in_every_lane_a_lemma_may_use_only_those_before_it(before):
    assert accepts(formula_of(9, SQUARE), [*idle(before), "1 0", "0"])
    first_line = f"line {before + 1} of the proof does not follow"
    assert first_line in refusal(formula_of(9, SQUARE), [*idle(before), "0", "1 0"])
    # Each of these two would follow from the other, and from itself.
    alike = formula_of(9, [[-1, 2], [1, -2]])
    assert first_line in refusal(alike, [*idle(before), "1 0", "2 0", *idle(BATCH)])


@pytest.mark.parametrize("length", [1, 2, 3, 4, 7])
def test_a_clause_of_any_length_gives_its_last_literal_and_no_more(length):
    formula = formula_of(9, [range(1, length + 1)])
    whole = [*range(1, length + 1), 8, 0]
    assert "cut short" in refusal(formula, [" ".join(map(str, whole))])
    for place in range(length):
        part = whole[:place] + whole[place + 1 :]
        assert "does not follow" in refusal(formula, [" ".join(map(str, part))])


def test_a_deleted_clause_is_gone_after_its_batch_but_its_facts_and_its_copies_stay():
    formula, deletion = formula_of(9, [[1, 2, 3, 4]]), "d 4 3 2 1 0"
    later = [*idle(BATCH), "1 2 3 4 5 0"]
    assert "does not follow" in refusal(formula, [deletion, *later])
    assert "cut short" in refusal(formula, ["1 2 3 4 0", deletion, *later])
    assert "cut short" in refusal(formula, ["d 1 2 3 4 5 0", "1 2 3 4 5 0", deletion, *later])
    with_units = formula_of(9, [[1, 2, 3, 4], [-1], [-2], [-3]])
    assert "cut short" in refusal(with_units, [deletion, *idle(BATCH), "4 0"])


def test_agrees_with_dratify_on_the_first_wrong_line_of_a_long_proof():
    formula, chance = pigeons(6), random.Random(0)
    proof = [line for line in solvers_proof(formula) if not line.startswith("d")]
    assert len(proof) > 2 * BATCH
    for place in chance.sample(range(len(proof) // 2), 6):
        lines = proof[:place] + proof[place + 1 :]
        theirs = dratify.check_proof(
            dratify.parse_dimacs(formula.to_dimacs()), "\n".join(lines), check_rat=False
        )
        assert accepts(formula, lines) == theirs.ok
        assert theirs.ok or f"line {theirs.failed_step} of" in refusal(formula, lines)


def test_a_deadline_stops_the_check_within_one_lemma():
    """Each pass over these clauses follows the chain only a step or two."""
    links = [[-variable, variable + 1] for variable in range(1, 200)]
    random.Random(0).shuffle(links)
    formula, looks = formula_of(200, links), iter(range(20))

    class Soon:
        def check(self):
            if next(looks, None) is None:
                raise OutOfTimeError

    assert "cut short" in refusal(formula, ["-1 200 0"])
    with pytest.raises(OutOfTimeError):
        check_refutation(formula, b"-1 200 0", Soon())


def test_a_proof_cut_anywhere_is_rejected_with_or_without_a_final_0():
    formula = pigeons(5)
    text = "\n".join(solvers_proof(formula))
    for end in range(0, len(text) * 3 // 4, 7):
        assert not accepts(formula, [text[:end]])
        assert not accepts(formula, [text[:end], "0"])


@pytest.mark.parametrize(
    "line", ["1", "1 0 1 0", "1 x 0", "1-1 0", "2 0", "-2147483648 0", f"{2**32 + 1} 0", "d", "\0"]
)
def test_a_malformed_line_is_rejected_even_where_propagation_refutes_the_formula(line):
    with pytest.raises(ProofError, match="line 2 of the proof is no clause"):
        check_refutation(formula_of(1, [[1], [-1]]), f"1 0\n{line}\n0\n".encode(), NEVER)


def test_a_deadline_stops_the_check_in_the_middle_of_a_proof():
    formula = pigeons(6)
    proof = io.BytesIO("\n".join(solvers_proof(formula)).encode())

    class Halfway:
        def check(self):
            if 2 * proof.tell() > len(proof.getvalue()):
                raise OutOfTimeError

    with pytest.raises(OutOfTimeError):
        check_refutation(formula, proof, Halfway())
    assert proof.read()
