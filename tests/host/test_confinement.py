"""No module outside pq_kernel/host leans on CPython itself."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
HOST = ROOT / "pq_kernel" / "host"

MODULES = {"gc", "_thread", "ctypes", "signal", "resource", "inspect", "dis", "opcode", "tracemalloc"}
NAMES = re.compile(
    r"_getframe|_current_frames|[gs]etrecursionlimit|stack_size|getallocatedblocks|getrefcount|getsizeof|sysconf"
    r"|setswitchinterval|settrace|setprofile|FrameType|CodeType|(f|tb|co|gi)_(back|locals|globals|builtins|code|frame"
    r"|lineno|lasti|next|filename|name|argcount|stacksize|consts|varnames)"
    r"|__(code|defaults|kwdefaults|closure|globals|builtins)__"
)


def leanings(text):
    found = []
    for node in ast.walk(ast.parse(text)):
        match node:
            case ast.Import(aliases):
                found += [alias.name for alias in aliases if alias.name in MODULES]
            case ast.ImportFrom(module, aliases):
                found += [alias.name for alias in aliases if module in MODULES or NAMES.fullmatch(alias.name)]
            case ast.Attribute(attr=name) | ast.Constant(str(name)) if NAMES.fullmatch(name):
                found.append(name)
    return found


def test_only_the_host_folder_leans_on_cpython():
    paths = [path for top in ("pq_kernel", "repl") for path in (ROOT / top).rglob("*.py") if HOST not in path.parents]
    found = {str(path.relative_to(ROOT)): leanings(path.read_text(encoding="utf-8")) for path in paths}
    assert len(found) > 100
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "text",
    ["import gc", "from gc import freeze", "from sys import _getframe", "sys.setrecursionlimit(9)", "f.f_back"]
    + ["getattr(f, '__defaults__')", "threading.stack_size(9)", "trace.tb_frame"],
)
def test_each_way_of_leaning_is_noticed(text):
    assert leanings(text)
