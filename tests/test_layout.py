import ast
from pathlib import Path

import phrasedex

ROOT = Path(__file__).parent.parent
LAYERS = ["app", "search", "indexer", "models"]


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        package = ["phrasedex", *path.relative_to(ROOT).parts[folder == "app" : -1]]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = package[: len(package) - node.level + 1] if node.level else []
                yield path, ".".join([*base, *filter(None, [node.module])])


def test_imports_run_down_the_layers_only():
    checked = 0
    for depth, layer in enumerate(LAYERS):
        for path, module in imports(layer):
            top, second = [*module.split("."), ""][:2]
            if top == "phrasedex":
                checked += 1
                assert LAYERS.index(second if second in LAYERS else "app") >= depth, (path, module)
    assert checked > 100


def test_one_subpackage_imports_whoosh():
    users = {
        path.parent for layer in LAYERS for path, module in imports(layer) if module.startswith("whoosh")
    }
    assert users == {ROOT / "indexer" / "backend"}


def test_the_public_names():
    assert phrasedex.__all__ == [
        *["Document", "Hit", "Index", "PhrasedexError", "PhrasedexWarning", "Ranking", "analyze", "evaluate"]
    ]
