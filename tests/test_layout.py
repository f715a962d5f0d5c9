import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
LAYERS = ["app", "search", "indexer", "models", "base"]


def module_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ("phrasedex", *parts[parts[0] == "app" :])


MODULES = {module_of(path): path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")}


def imports(module):
    """As tuples of names, wherever in the file they stand. A package is its `__init__`."""
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = (
                *(module[: -node.level] if node.level else ()),
                *filter(None, (node.module or "").split(".")),
            )
            for alias in node.names:
                named = (*base, alias.name)
                options = named, (*named, "__init__"), base, (*base, "__init__")
                yield next((each for each in options if each in MODULES), named)


ARROWS = {(module, target) for module in MODULES for target in imports(module)}
OWN_ARROWS = {(module, target) for module, target in ARROWS if target in MODULES}


def depth(module):
    return LAYERS.index(module[1] if module[1] in LAYERS else "app")


def test_imports_run_down_the_layers_only():
    assert len(OWN_ARROWS) > 500
    assert [arrow for arrow in OWN_ARROWS if depth(arrow[0]) > depth(arrow[1])] == []


def test_imports_run_one_way_inside_every_folder():
    """Between the files and the subfolders of one folder, each subfolder taken as a whole."""
    siblings = TopologicalSorter()
    for module, target in OWN_ARROWS:
        shared = next(n for n, (one, other) in enumerate(zip(module, target, strict=False)) if one != other)
        siblings.add(module[: shared + 1], target[: shared + 1])
    assert len(list(siblings.static_order())) > 150  # which raises CycleError with the names in a cycle


def test_one_subpackage_imports_whoosh():
    assert {module[:-1] for module, target in ARROWS if target[0] == "whoosh"} == {
        ("phrasedex", "indexer", "backend")
    }
