"""Imports run one way, down the table of docs/architecture.md."""

import ast
import re

from support.data import ROOT

PACKAGE = ROOT / "src" / "factorized_spin_pn"


def test_no_folder_imports_one_above_it():
    layout = (ROOT / "docs" / "architecture.md").read_text().split("## Layout")[1].split("##")[0]
    rooms = re.findall(r"^\| `(\w+)(?:/|\.py)` \|", layout, re.MULTILINE)
    paths = {
        path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")
    }
    del paths["__init__",]
    assert {parts[0] for parts in paths} == set(rooms)
    for parts, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts) and node.module:
                assert rooms.index(node.module.split(".")[0]) > rooms.index(parts[0]), path
