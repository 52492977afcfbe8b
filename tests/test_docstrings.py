"""Every public class and function has a complete docstring in numpy's style, and every example in the package runs."""

import doctest
import importlib
import inspect
import pkgutil
import re
from functools import cached_property

import pytest

import emvrp
from emvrp import plot, ptas


def public_callables():
    for module in (emvrp, ptas, plot):
        for name in module.__all__:
            member = getattr(module, name)
            if callable(member):
                yield member
            if inspect.isclass(member):
                yield from (
                    getattr(member, method_name)
                    for method_name, method in vars(member).items()
                    if inspect.isroutine(method) and not isinstance(method, cached_property) and method_name[0] != "_"
                )


def section(member, *titles):
    """The lines of the sections with these titles."""
    parts = re.split(r"^([A-Z][\w ]+)\n-{3,}\n", inspect.getdoc(member), flags=re.MULTILINE)
    return "".join(body for title, body in zip(parts[1::2], parts[2::2], strict=True) if title in titles)


def arguments_of(member):
    if inspect.isclass(member) and not inspect.isfunction(member.__init__):  # an exception with no arguments of its own
        return set()
    names = {name for name in inspect.signature(member).parameters if name != "self" and not name.startswith("_")}
    if inspect.isclass(member) and member.__base__ in PUBLIC and inspect.isfunction(member.__base__.__init__):
        return names - set(inspect.signature(member.__base__).parameters)
    return names


PUBLIC = list(public_callables())


@pytest.mark.parametrize("member", PUBLIC, ids=lambda member: f"{member.__module__}.{member.__qualname__}")
def test_a_public_docstring_names_each_argument_and_has_an_example(member):
    entries = re.findall(r"^(\S.*?)(?: : .*)?$", section(member, "Parameters", "Other Parameters", "Attributes"), re.M)
    documented = {name.strip(" *") for entry in entries for name in entry.split(",")}
    assert arguments_of(member) <= documented
    assert ">>>" in section(member, "Examples")
    if inspect.isroutine(member) and member.__annotations__["return"] != "None":
        assert section(member, "Returns")


def modules_with_examples():
    for found in pkgutil.walk_packages(emvrp.__path__, "emvrp."):
        spec = found.module_finder.find_spec(found.name)
        if spec.origin.endswith(".py") and ">>>" in spec.loader.get_source(found.name):
            yield found.name


@pytest.mark.parametrize("name", ["emvrp", *modules_with_examples()])
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(importlib.import_module(name), globs={}):
        runner.run(test)
    assert runner.tries > 0
    assert runner.failures == 0
