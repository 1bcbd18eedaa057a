"""`pq install`: registering the kernel with Jupyter, and the extension with JupyterLab."""

from __future__ import annotations

import json
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from jupyter_client.kernelspec import KernelSpecManager

from .bundled import bundled_folder
from .command_line_errors import CannotRegisterKernel

KERNEL_NAME = "proto-quipper"
EXTENSION_NAME = "pq-kernel"


def install_kernel(prefix: str | None = None) -> Path:
    """Register the kernel and the extension under a prefix, or for the current user. Return the kernel's folder."""
    template = bundled_folder("kernelspec")
    spec = json.loads((template / "kernel.json").read_text(encoding="utf-8"))
    # Jupyter may live in another environment, whose `python` does not have this package.
    spec["argv"][0] = sys.executable
    with TemporaryDirectory() as staging:
        # The folder's mode is copied, and a temporary one is private: other users could not read the kernel.
        folder = Path(staging, KERNEL_NAME)
        folder.mkdir()
        (folder / "kernel.json").write_text(json.dumps(spec, indent=2) + "\n", encoding="utf-8")
        for logo in template.glob("logo-*"):
            shutil.copyfile(logo, folder / logo.name)
        try:
            home = Path(KernelSpecManager().install_kernel_spec(str(folder), KERNEL_NAME, not prefix, prefix=prefix))
            _install_extension(home.parent.parent / "labextensions" / EXTENSION_NAME)
        except OSError as error:
            raise CannotRegisterKernel(error).error() from None
    return home


def _install_extension(home: Path) -> None:
    """A wheel puts the bundle in its own environment. An editable install does not, and Jupyter may be elsewhere."""
    bundle = _files_in(bundled_folder("labextension"))
    if _files_in(home) == bundle:
        return
    if home.is_symlink():
        home.unlink()
    elif home.exists():
        shutil.rmtree(home)
    # Jupyter looks for package.json, so with that last it never finds half an extension.
    for name in sorted(bundle, key=lambda name: name == Path("package.json")):
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_bytes(bundle[name])


def _files_in(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
