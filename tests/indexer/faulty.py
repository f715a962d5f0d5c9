"""Runs the command line with a fault injected: `python faulty.py FAULT POINT ARGUMENT...`.

A point counts the steps that change the index's folder, across the main process and its workers.
"""

import errno
import multiprocessing
import os
import signal
import sys
import time

from phrasedex.cli import main
from phrasedex.indexer.build import drafts, merging, partitions

drafts.CHUNK_CHARACTERS = partitions.CHUNK_CHARACTERS = 4000
merging.SEGMENT_WORDS = 1500
fault, point = sys.argv.pop(1), int(sys.argv.pop(1))
steps, parent = multiprocessing.Value("i", 0, lock=False), os.getpid()


def at_each_step(event, arguments):
    is_write = event == "open" and isinstance(arguments[1], str) and "w" in arguments[1]
    if not (is_write or event in ("os.rename", "os.remove", "os.rmdir")) or ".phrasedex" not in str(
        arguments[0]
    ):
        return
    if fault == "dead-worker" and os.getpid() == parent:
        return
    steps.value += 1
    if fault == "full-disk" and is_write and steps.value >= point:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    if steps.value != point or fault == "full-disk":
        return
    if fault == "pause":
        print("paused", flush=True)
        time.sleep(60)
    os.kill(os.getpid() if fault == "dead-worker" else parent, signal.SIGKILL)


sys.addaudithook(at_each_step)
main()
