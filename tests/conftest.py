import os
import shutil
from pathlib import Path

import pytest
from helpers import Bench
from hypothesis import HealthCheck, settings

import salmon_wh

settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """The longest tests start first, so that the others run beside them."""
    items.sort(key=lambda item: item.path.name != "test_stands_alone.py")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    os.environ["SALMON_WH_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def blank(tmp_path_factory):
    """An empty warehouse file, which is quicker to copy than to create."""
    path = tmp_path_factory.mktemp("blank") / "blank.duckdb"
    salmon_wh.connect(path)
    return path


@pytest.fixture
def db(blank, tmp_path):
    return Path(shutil.copy(blank, tmp_path / "salmon.duckdb"))


@pytest.fixture
def wh(db):
    with Bench(db) as warehouse:
        yield warehouse


@pytest.fixture(scope="session")
def moses_point(tmp_path_factory):
    return salmon_wh.demo("moses-point", tmp_path_factory.mktemp("demo"))[0]


@pytest.fixture
def moses(moses_point, tmp_path):
    with Bench(shutil.copy(moses_point.warehouse, tmp_path / "moses.duckdb")) as warehouse:
        yield warehouse


@pytest.fixture(scope="session")
def samples():
    if not os.environ.get("SALMON_WH_SAMPLES"):
        pytest.skip("SALMON_WH_SAMPLES does not name the folder of agency files")
    return Path(os.environ["SALMON_WH_SAMPLES"])
