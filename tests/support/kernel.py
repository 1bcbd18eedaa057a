"""The real kernel for tests, registered in a temporary folder and driven through jupyter_client.

    with registered_kernel(tmp_path), running_kernel() as kernel:
        assert kernel.run("1 + 1").status == "ok"

Inside `registered_kernel`, nbclient and other Jupyter tools find the kernel by KERNEL_NAME too.
"""

import os
import time
from contextlib import contextmanager, suppress
from queue import Empty
from typing import NamedTuple
from unittest import mock

from jupyter_client.manager import start_new_kernel

from pq_repl.install import KERNEL_NAME, install_kernel
from support.endless import TIMEOUT


def jupyter_environment(folder):
    """Variables that keep everything Jupyter reads and writes inside the folder."""
    return {
        "JUPYTER_PATH": str(folder / "share" / "jupyter"),
        "JUPYTER_DATA_DIR": str(folder / "data"),
        "JUPYTER_CONFIG_DIR": str(folder / "config"),
        "JUPYTER_RUNTIME_DIR": str(folder / "runtime"),
        "IPYTHONDIR": str(folder / "ipython"),
    }


@contextmanager
def registered_kernel(folder):
    with mock.patch.dict(os.environ, jupyter_environment(folder)):
        install_kernel(str(folder))
        yield KERNEL_NAME


def _started(**options):
    """Jupyter picks free ports and lets go of them, so another test's kernel may take one first. Then ours dies."""
    try:
        return start_new_kernel(**options)
    except RuntimeError as failure:
        if "died" not in str(failure):
            raise
        return start_new_kernel(**options)


@contextmanager
def running_kernel(cwd=None, name=KERNEL_NAME):
    manager, client = _started(kernel_name=name, startup_timeout=TIMEOUT, cwd=cwd)
    try:
        yield KernelDriver(manager, client)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


class Execution(NamedTuple):
    reply: dict
    messages: list  # what the cell published, without status and execute_input

    @property
    def status(self):
        return self.reply["status"]

    @property
    def bundles(self):
        """The data of the outputs, without progress bars."""
        shown = [m["content"] for m in self.messages if m["msg_type"] in ("display_data", "execute_result")]
        return [content["data"] for content in shown if not content.get("transient")]

    @property
    def text(self):
        return "\n".join(bundle["text/plain"] for bundle in self.bundles)


class KernelDriver:
    def __init__(self, manager, client):
        self.manager = manager
        self.client = client

    def run(self, code, cell_id=None, **options):
        return self.finish(self.start(code, cell_id, **options))

    def start(self, code, cell_id=None, metadata=None, **options):
        """Send a cell as JupyterLab does, with its id, and return the id of the request."""
        content = {"code": code, "silent": False, "stop_on_error": False} | options
        return self.send("execute_request", content, ({"cellId": cell_id} if cell_id else {}) | (metadata or {}))

    def send(self, kind, content, metadata=None):
        request = self.client.session.msg(kind, content, metadata=metadata or {})
        self.client.shell_channel.send(request)
        return request["header"]["msg_id"]

    def _messages(self, receive):
        """The time limit is for them all, since a run that never ends still redraws its progress bar."""
        deadline = time.monotonic() + TIMEOUT
        with suppress(Empty):
            while (left := deadline - time.monotonic()) > 0:
                yield receive(timeout=left)
        self.manager.restart_kernel(now=True)  # or each later test of this kernel would wait as long
        self.client.wait_for_ready(TIMEOUT)
        raise AssertionError("the kernel did not finish")

    def published(self, request):
        for message in self._messages(self.client.get_iopub_msg):
            if message["parent_header"].get("msg_id") == request:
                if message["content"].get("execution_state") == "idle":
                    return
                yield message

    def wait_for(self, request, kind):
        return next(message for message in self.published(request) if message["msg_type"] == kind)

    def finish(self, request):
        messages = [m for m in self.published(request) if m["msg_type"] not in ("status", "execute_input")]
        return Execution(self.reply_to(request), messages)

    def reply_to(self, request):
        replies = self._messages(self.client.get_shell_msg)
        return next(reply["content"] for reply in replies if reply["parent_header"].get("msg_id") == request)
