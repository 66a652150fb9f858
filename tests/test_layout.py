"""What import-linter's contracts cannot say about the tree."""

from graphlib import TopologicalSorter

import grimp

from rig.processes import ROOT


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking alone, count too."""
    graph = grimp.build_graph("fairwire", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 100


def test_the_tests_mirror_the_package():
    across_packages = {"faults", "released"}
    for test in (ROOT / "tests").rglob("test_*.py"):
        folder = test.parent.relative_to(ROOT / "tests")
        assert (ROOT / "fairwire" / folder).is_dir() or str(folder) in across_packages, test
