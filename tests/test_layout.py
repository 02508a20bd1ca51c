import ast
from pathlib import Path

import shabdseema

PACKAGE = Path(shabdseema.__file__).parent
LAYERS = [
    "errors arrays odds segmentation",
    "compiled files",
    "ctc_labels",
    "posteriors",
    "utterance",
    "lexicon_files extras threads ctc",
    "hindi models precomputed",
    "text",
    "formats",
    "clues boundaries simulation",
    "lm",
    "decoder",
    "prosody rerank",
    "pipeline recognition",
    "cleanup",
    "segmenter",
    "evaluation testing",
    "training",
    "cli",
    "__main__",
]
LAYER_OF = {part: height for height, layer in enumerate(LAYERS) for part in layer.split()}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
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
