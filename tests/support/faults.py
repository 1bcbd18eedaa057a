"""Fails a test in which an internal fault arises, even one that is caught, or that arises in a process it started.

An internal fault is a `PQError` of kind runtime, so it would otherwise pass for the error that a test expects.
"""

import os
import tempfile
from pathlib import Path

import pytest


class FaultWatch:
    def __init__(self, log):
        self.log = log
        self.lines_read = 0

    def new_faults(self):
        lines = self.log.read_text("utf-8").splitlines()
        found, self.lines_read = lines[self.lines_read :], len(lines)
        return found

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item, call):
        """Fixtures count too, since a whole lesson may run in one."""
        report = yield
        found, wanted = self.new_faults(), item.get_closest_marker("internal_fault")
        if found and not wanted:
            _fail(report, "\n".join(["this test is not marked `internal_fault`, but it met:", *found[:5]]))
        elif wanted and not found and call.when == "call" and report.passed:
            _fail(report, "this test is marked `internal_fault`, but it met none")
        return report


def _fail(report, reason):
    if report.failed:
        report.sections.append(("internal faults", reason))
    else:
        report.outcome, report.longrepr = "failed", reason
        vars(report).pop("wasxfail", None)


def install(config):
    config.addinivalue_line("markers", "internal_fault: provokes an internal fault on purpose, and must meet one")
    descriptor, path = tempfile.mkstemp(prefix="pq-faults-")
    os.close(descriptor)
    patch = pytest.MonkeyPatch()
    patch.setenv("PQ_FAULT_LOG", path)
    config.add_cleanup(Path(path).unlink)
    config.add_cleanup(patch.undo)
    config.pluginmanager.register(FaultWatch(Path(path)))
