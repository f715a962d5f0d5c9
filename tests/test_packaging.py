import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from corpora import write

ROOT = Path(__file__).parent.parent
PACKAGES = {
    "app": "",
    "base": "base/",
    "indexer": "indexer/",
    "models": "models/",
    "search": "search/",
    "sample_corpus": "sample_corpus/",
}


def test_the_wheel_is_whole_and_runs_beside_a_users_own_modules(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    source = tmp_path / "source"
    for folder in PACKAGES:
        shutil.copytree(ROOT / folder, source / folder, ignore=ignored)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    expected = {
        f"phrasedex/{target}{path.relative_to(source / folder).as_posix()}"
        for folder, target in PACKAGES.items()
        for path in (source / folder).rglob("*")
        if path.is_file()
    }
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
        wheel.extractall(tmp_path / "installed")

    for name in ("search", "models", "indexer", "base", "app"):
        write(tmp_path / "user" / f"{name}.py", "raise SystemExit('the user module was imported')")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "installed"), "LC_ALL": "C"}
    program = "import phrasedex.cli as cli; assert 'installed' in cli.__file__; cli.main()"
    result = subprocess.run(
        [sys.executable, "-c", program, "demo"], cwd=tmp_path / "user", env=environment, capture_output=True
    )
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"[terminology bank]" in result.stdout
