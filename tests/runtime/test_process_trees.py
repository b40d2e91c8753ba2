"""Finding all that a process has started."""

import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil

from museplan.runtime.process_trees import process_tree
from tests.support import wait_for


def test_a_tree_has_the_grandchildren_and_the_children_of_every_thread():
    command = ["sh", "-c", "sh -c 'sleep 60 & wait' & sleep 60 & wait"]
    with ThreadPoolExecutor(1) as thread:
        process = thread.submit(subprocess.Popen, command, start_new_session=True).result()
        try:
            root = psutil.Process(process.pid)
            wait_for(lambda: len(root.children(recursive=True)) == 3)
            assert set(process_tree(process.pid)) == {root, *root.children(recursive=True)}
            assert root in process_tree(os.getpid())
        finally:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
    assert process_tree(process.pid) == []
