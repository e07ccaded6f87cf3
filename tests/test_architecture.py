import ast
import subprocess
import sys
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement

from tests.conftest import ROOT

MAY_IMPORT = {
    "data": {"data"},
    "models": {"data", "models"},
    "solvers": {"data", "models", "solvers"},
    "runs": {"data", "models", "solvers", "runs"},
}


def imported_modules(path):
    package = ("railbalance", *path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            module = ".".join([*base, *filter(None, [node.module])])
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    modules = {name for path in (ROOT / folder).rglob("*.py") for name in imported_modules(path)}
    ours = {name.split(".")[1] for name in modules if name.startswith("railbalance.")}
    assert folder in ours
    assert ours <= MAY_IMPORT[folder]
    assert not {name.split(".")[0] for name in modules} & set(MAY_IMPORT)
    if folder in ("data", "models"):
        assert not [name for name in modules if name.startswith(("highspy", "pyomo.contrib"))]


def loaded_by(code):
    script = f"import sys\ntry:\n    {code}\nfinally:\n    print('\\n', *sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    return set(done.stdout.decode(errors="replace").splitlines()[-1].split())


def test_help_loads_nothing_heavy():
    loaded = loaded_by("from railbalance.runs.cli import app; app(['--help'])")
    assert "typer" in loaded
    assert not loaded & {"pandas", "numpy", "pyomo", "openpyxl"}


def test_planning_does_not_load_scipy():
    loaded = loaded_by("from railbalance.runs import plan; plan('metro')")
    assert "pyomo" in loaded
    assert "scipy" not in loaded


@pytest.mark.parametrize(
    "call",
    [
        "check('railway')",
        "cost_plan('metro')",
        "crossing('crossing')",
        "network('krakow')",
        "maintain('three-steps')",
    ],
)
def test_jobs_without_a_milp_do_not_load_pyomo(call):
    loaded = loaded_by(f"import railbalance.runs as runs; runs.{call}")
    assert "pandas" in loaded
    assert not loaded & {"pyomo", "highspy", "scipy"}


def test_the_highs_release_with_wrong_optima_cannot_be_installed():
    (highs,) = [r for r in map(Requirement, requires("railbalance")) if r.name == "highspy"]
    assert [version in highs.specifier for version in ("1.14.0", "1.16.1")] == [False, True]
