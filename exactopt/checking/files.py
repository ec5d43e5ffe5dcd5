"""Checking files, on all cores when there are many. One bad file stops nothing."""

import os
from collections.abc import Iterator, Sequence
from functools import partial

from exactopt.checking.documents import Asked, check_document
from exactopt.checking.findings import FileReport
from exactopt.checking.stated_keys import StatedKeys
from exactopt.checking.submissions.handed import Handed
from exactopt.errors import InputError
from exactopt.problems.settings import Settings
from exactopt.records import replace

_FILES_WORTH_A_POOL = 12
# Windows cannot wait for more processes at once.
_MOST_WORKERS = 61


def check_file(
    file: Handed, settings: Settings, *, keep_document: bool = False, explain: Asked | None = None
) -> FileReport:
    path = file.path
    try:
        report = check_document(file.document(), settings, explain)
    except InputError as error:
        return FileReport(str(path), error=str(error))
    except MemoryError:
        return FileReport(str(path), error=f"{path}: this file needs more memory than the machine's limit allows")
    except Exception as error:
        return FileReport(
            str(path), error=f"{path}: exactopt failed on this file, through no fault of its author: {error!r}"
        )
    return report if keep_document else replace(report, document=None)


def check_files(
    files: Sequence[Handed], settings: Settings, *, keep_documents: bool = False, explain: Asked | None = None
) -> Iterator[FileReport]:
    """A report for each file, in order."""
    StatedKeys(settings).validated()
    check = partial(check_file, settings=settings, keep_document=keep_documents, explain=explain)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if len(files) < _FILES_WORTH_A_POOL or cores == 1:
        yield from map(check, files)
        return
    import signal
    from concurrent.futures import ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool

    workers = min(cores, len(files) // 2, _MOST_WORKERS)
    pool, done = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)), 0
    try:
        for report in pool.map(check, files, chunksize=2):
            done += 1
            yield report
    except BrokenProcessPool:
        yield from map(check, files[done:])
    finally:
        pool.shutdown(cancel_futures=True)
