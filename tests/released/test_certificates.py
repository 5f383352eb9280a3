"""Certificates as released encodings wrote them. These files are never rewritten."""

import tarfile
from pathlib import Path

import pytest
from released import second_program

import cutfair
from cutfair.encodings.formula import ENCODING_VERSION


@pytest.mark.parametrize("version", range(1, ENCODING_VERSION + 1))
def test_released_certificates_are_accepted(version):
    with tarfile.open(Path(__file__).with_name(f"certificates-{version}.tar.gz")) as archive:
        archive.extractall("proofs", filter="data")
    result = cutfair.audit("proofs")
    assert (result.passed, result.certificates) == (True, 7)


def test_certificates_of_counts_and_of_weighted_graphs_are_accepted():
    with tarfile.open(second_program.CERTIFICATES) as archive:
        archive.extractall(filter="data")
    results = {folder.name: cutfair.audit(folder) for folder in Path("proofs").iterdir()}
    assert all(result.passed for result in results.values())
    assert (len(results), sum(result.certificates for result in results.values())) == (8, 10)
