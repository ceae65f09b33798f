import pytest

from solver.studies.examples.catalogue import load_example


@pytest.fixture(scope="session")
def oc3():
    return load_example("floating-5mw").offshore
