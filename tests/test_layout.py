"""The dependencies between the parts of the code go one way, in Python and in C++."""

import ast
import graphlib
import re
from pathlib import Path

import emvrp

PACKAGE = Path(emvrp.__file__).parent
CPP = Path(__file__).parents[1] / "cpp"

# Each imports only from itself and those before it. "" is the package's __init__. `read` can make a Roads, so its
# module and that of its keywords stand above the other readers.
PYTHON_LAYERS = [
    *(
        "_core",
        "_errors",
        "_log",
        "_checks",
        "_atomic",
        "_compatibility",
        "_model",
        "_evaluate",
        "_report",
        "_solution",
        "_emissions",
    ),
    *("_run", "ptas", "_solver", "_compare", "plot", "_read", "_roads", "_read.read", "_write", "", "cli", "__main__"),
]
CPP_KNOWS = {
    "support": [],
    "model": ["support"],
    "ptas": ["support", "model"],
    "bound": ["support", "model"],
    "search/tour": ["support", "model", "search/budget.hpp"],
    "search/fleet": ["support", "model", "search/budget.hpp", "search/tour"],
    "search": ["support", "model"],
}


def python_imports():
    """The modules that each module imports, also within a function or for the type checker alone."""
    paths = {
        ".".join(("emvrp", *path.relative_to(PACKAGE).with_suffix("").parts)).removesuffix(".__init__"): path
        for path in (*PACKAGE.rglob("*.py"), PACKAGE / "_core.pyi")
    }
    imports = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imports[module] |= {alias.name for alias in node.names} & paths.keys()
            elif isinstance(node, ast.ImportFrom) and node.module in paths:
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                imports[module] |= {name if name in paths else node.module for name in names}
    return imports


def height(module):
    return PYTHON_LAYERS.index(
        "_read.read" if module in ("emvrp._read.read", "emvrp._read.keywords") else f"{module}.".split(".")[1]
    )


def test_python_imports_go_down_and_make_no_circle():
    imports = python_imports()
    graphlib.TopologicalSorter(imports).prepare()
    for module, imported in imports.items():
        assert all(height(other) <= height(module) for other in imported), module
        if module.startswith(("emvrp.plot", "emvrp._read", "emvrp._write", "emvrp.cli")):
            assert "emvrp._core" not in imported


def test_the_solver_has_one_way_into_the_scheme():
    used = set().union(*(imported for module, imported in python_imports().items() if "_solver" in module))
    assert {module for module in used if "ptas" in module} == {"emvrp.ptas._tours"}


def test_each_folder_of_the_core_knows_only_those_below_it():
    paths = [path for path in CPP.rglob("*.?pp") if path.parent.name != "bindings"]
    assert paths
    for path in paths:
        text = path.read_text(encoding="utf-8")
        folder_name = next(folder for folder in CPP_KNOWS if path.is_relative_to(CPP / folder))
        assert all(
            name.startswith((folder_name, *CPP_KNOWS[folder_name])) for name in re.findall(r'#include "(.*)"', text)
        ), path
        assert "pybind11" not in text


def test_only_the_benchmarks_own_tests_depend_on_them():
    tests = Path(__file__).parent
    for path in set(tests.rglob("*.py")) - set(tests.glob("test_benchmark*.py")):
        assert not re.search(r"^\s*(from|import) benchmarks\b", path.read_text(encoding="utf-8"), re.MULTILINE), path
