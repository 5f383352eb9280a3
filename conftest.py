"""For the tests and for the examples in the docstrings alike."""

import pytest

import cutfair
from cutfair.model.own.definitions import Definition, passing_definitions, register


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """Keep every test away from the user's catalog and settings."""
    monkeypatch.chdir(tmp_path)
    for variable in ("CUTFAIR_DB", "CUTFAIR_EXTRA_SECONDS", "CUTFAIR_WAIT_SECONDS"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setenv("COLUMNS", "120")


@pytest.fixture(autouse=True)
def _own_definitions(request):
    """A test knows the notions and classes of its own file, and no others."""
    with passing_definitions():
        for member in vars(request.module).values() if request.module else ():
            if isinstance(member, Definition):
                register(member)
        yield


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    with passing_definitions():
        return (yield)


@pytest.fixture(autouse=True, scope="session")
def _name_the_package(doctest_namespace):
    doctest_namespace["cutfair"] = cutfair
