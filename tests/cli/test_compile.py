import subprocess
import sys

# In a process of its own, since other tests load kernels too.
PROGRAM = """
import importlib, pathlib, shabdseema.cli
from shabdseema.compiled import KERNELS

assert not shabdseema.cli.main(["compile"], standalone_mode=False)
package = pathlib.Path(shabdseema.__file__).parent
for path in package.rglob("*.py"):
    if "\\n@kernel" in path.read_text("utf-8"):
        importlib.import_module(".".join(path.relative_to(package.parent).with_suffix("").parts))
print(*(f"{k.py_func.__module__}.{k.__name__}" for k in KERNELS if not k.signatures), end="")
"""


def test_no_kernel_is_left_to_compile():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
