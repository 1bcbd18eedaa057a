"""Real programs, started as a user starts them: on a pipe, at a terminal, and as a Jupyter kernel."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.model import WrongResult, expect

TIMEOUT = 120
PQ = ("-m", "pq_repl")
IPYTHON = ("-m", "IPython")
PQ_KERNEL = ("-P", "-m", "pq_kernel")
IPYKERNEL = ("-m", "ipykernel_launcher")

_CURSOR_QUESTION, _CURSOR_ANSWER = "\x1b[6n", "\x1b[1;1R"


def environment(folder: Path) -> dict[str, str]:
    """Profiles and histories go in the folder. Bytecode may be written, so a warm-up leaves both sides compiled."""
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    places = {"IPYTHONDIR": "ipython", "PQ_HISTORY": "history", "JUPYTER_CONFIG_DIR": "jupyter"}
    return inherited | {name: str(folder / place) for name, place in places.items()} | {"TERM": "xterm-256color"}


class Finished(NamedTuple):
    output: str
    seconds: float
    peak_bytes: int


def run_to_end(arguments: Sequence[str], folder: Path, typed: str = "") -> Finished:
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        cwd=folder,
        env=environment(folder),
        encoding="utf-8",
    ) as process:
        assert process.stdin and process.stdout
        process.stdin.write(typed)
        process.stdin.close()
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
    expect(status, 0, f"the status after {output!r}")
    return Finished(output, seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))


class Terminal:
    def __init__(self, process: Any) -> None:
        self._process = process

    def wait_for(self, text: str) -> None:
        while self._process.expect_exact([text, _CURSOR_QUESTION]):
            self._process.send(_CURSOR_ANSWER)

    def enter(self, line: str) -> None:
        self._process.send(f"{line}\r")


@contextmanager
def at_terminal(arguments: Sequence[str], folder: Path) -> Iterator[Terminal]:
    import pexpect

    process = pexpect.spawn(sys.executable, list(arguments), TIMEOUT, cwd=folder, env=environment(folder))
    process.delaybeforesend = process.delayafterread = None
    try:
        yield Terminal(process)
    except (pexpect.EOF, pexpect.TIMEOUT):
        raise WrongResult(f"no answer at the terminal, after {process.before[-300:]!r}") from None
    finally:
        process.close(force=True)


class Answer(NamedTuple):
    bundles: list[dict[str, str]]
    seconds: float

    @property
    def text(self) -> str:
        return "\n".join(bundle["text/plain"] for bundle in self.bundles)


class Kernel:
    def __init__(self, client: Any) -> None:
        self._client = client

    def run(self, code: str) -> Answer:
        """Send a cell with a new id, as JupyterLab does, and wait for its outputs, its reply and the idle status."""
        client, bundles = self._client, []
        request = client.session.msg("execute_request", {"code": code, "silent": False})
        request["metadata"] = {"cellId": request["msg_id"]}
        began = time.perf_counter()
        client.shell_channel.send(request)
        while True:
            message = client.get_iopub_msg(timeout=TIMEOUT)
            if message["msg_type"] in ("display_data", "execute_result"):
                bundles.append(message["content"]["data"])
            elif message["content"].get("execution_state") == "idle" and message["parent_header"]:
                break
        reply = client.get_shell_msg(timeout=TIMEOUT)["content"]
        seconds = time.perf_counter() - began
        expect(reply["status"], "ok", f"{code!r} {reply.get('evalue', '')}")
        return Answer(bundles, seconds)


@contextmanager
def kernel(arguments: Sequence[str], folder: Path) -> Iterator[Kernel]:
    """A kernel that has just been launched. jupyter_client's own wait for it sleeps, which would flatter a ratio."""
    import zmq
    from jupyter_client.blocking.client import BlockingKernelClient

    context: zmq.Context[Any] = zmq.Context()
    context.setsockopt(zmq.RECONNECT_IVL, 2)  # milliseconds; by default a start would be rounded up to 100
    client = BlockingKernelClient(context=context, connection_file=str(folder / f"kernel-{os.getpid()}.json"))
    client.write_connection_file()
    command = [sys.executable, *arguments, "-f", client.connection_file]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=folder, env=environment(folder)
    ) as process:
        try:
            client.start_channels(stdin=False, hb=False, control=False)
            yield Kernel(client)
        finally:
            process.kill()
            client.cleanup_connection_file()
            context.destroy(linger=0)
