"""`pq install`: registering the kernel with Jupyter."""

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


def install_kernel(prefix: str | None = None) -> Path:
    """Register the kernel under a prefix, or for the current user, and return the folder that describes it."""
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
            return Path(KernelSpecManager().install_kernel_spec(str(folder), KERNEL_NAME, not prefix, prefix=prefix))
        except OSError as error:
            raise CannotRegisterKernel(error).error() from None
