import ast
import re
from pathlib import Path

import shabdseema

PACKAGE = Path(shabdseema.__file__).parent
ARCHITECTURE = Path(__file__).parents[1] / "docs/architecture.md"
TABLE = ARCHITECTURE.read_text("utf-8").partition("## Layers")[2]
LAYERS = [re.findall(r"`(\w+)`", row) for row in TABLE.splitlines() if row.startswith("| `")][::-1]
LAYER_OF = {part: height for height, layer in enumerate(LAYERS) for part in layer}


def imported_parts(path):
    """Those that it imports when it runs."""
    tree = ast.parse(path.read_text("utf-8"))
    tree.body = [node for node in tree.body if "if TYPE_CHECKING" not in ast.unparse(node)[:16]]
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("shabdseema"):
            below = node.module.split(".")[1:]
            yield from below[:1] or [name.name for name in node.names]


def test_imports_point_one_way():
    upwards = [
        f"{path.relative_to(PACKAGE)} imports {imported}"
        for path in PACKAGE.rglob("*.py")
        if (part := path.relative_to(PACKAGE).parts[0].removesuffix(".py")) != "__init__"
        for imported in imported_parts(path)
        if imported != part and LAYER_OF[imported] >= LAYER_OF[part]
    ]
    assert upwards == []


def test_every_public_name_exists():
    assert all(getattr(shabdseema, name).__name__ == name for name in shabdseema.__all__)
