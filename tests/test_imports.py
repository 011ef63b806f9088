"""Data flows one way: see docs/architecture.md."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import ttsselect

PACKAGE = Path(ttsselect.__file__).parent
RECORDS = {"errors", "files", "interrupts", "progress", "records", "dsp"}
# What each stage may import besides itself and the records.
STAGES = {
    "frontend": set(),
    "corpus_tools": {"frontend", "hmm"},
    "unitdb": set(),
    "prosody_nn": set(),
    "selection": {"unitdb"},
    "wsola": set(),
    "hmm": set(),
}


def imports_of(part):
    paths = [*(PACKAGE / part).rglob("*.py"), *PACKAGE.glob(f"{part}.py")]
    assert paths
    return imports_in(paths)


def imports_in(paths):
    for node in (node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "relative imports would escape this test"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", [*STAGES, *sorted(RECORDS)])
def test_a_stage_knows_only_the_records(part):
    own = {name.split(".")[1] for name in imports_of(part) if name.startswith("ttsselect.")}
    assert own <= {part, *RECORDS, *STAGES.get(part, ())}


def test_no_import_runs_in_a_circle_even_inside_a_function():
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imports_in([path])}
        for module, path in paths.items()
    }
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("ttsselect.catalogue.builder") < order.index("ttsselect.voice")


def test_only_unitdb_knows_sql():
    parts = {
        path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")
    }
    libraries = {part: {name.split(".")[0] for name in imports_of(part)} for part in parts}
    assert {part for part, own in libraries.items() if own & {"sqlalchemy", "sqlite3"}} == {
        "unitdb"
    }


def test_the_public_names_are_few():
    assert ttsselect.__all__ == [
        "Speech",
        "TtsselectError",
        "TtsselectWarning",
        "Voice",
        "build_voice",
    ]
    assert all(getattr(ttsselect, name).__name__ == name for name in ttsselect.__all__)
    assert set(ttsselect.__all__) <= set(dir(ttsselect))


def test_saying_chinese_loads_nothing_slow(small_voice_path, tmp_path):
    program = "import sys, ttsselect.cli; ttsselect.cli.main(sys.argv[1:]); print(*sys.modules)"
    words = ["say", "你好吗", "-v", small_voice_path, "-o", tmp_path / "out.wav"]
    for _ in range(2):  # the first run may have tables to cache
        done = subprocess.run(
            [sys.executable, "-c", program, *words], capture_output=True, text=True
        )
    loaded = set(done.stdout.split())
    assert (tmp_path / "out.wav").exists()
    assert "ttsselect.voice" in loaded
    assert not loaded & {"librosa", "scipy.signal", "pypinyin", "sqlalchemy"}
    assert not loaded & {"ttsselect.catalogue.builder", "ttsselect.frontend.english"}
    assert not loaded & {"scipy", "pycparser", "yaml"}, "see cli/startup/quick_start.py"
    readers = ("files.documents.reading", "files.documents.html", "files.archives", "ssml")
    assert not loaded & {f"ttsselect.frontend.{name}" for name in readers}
