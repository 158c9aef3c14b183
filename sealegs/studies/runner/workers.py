"""Choose where a campaign's episodes run."""

import contextlib

import loky

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.studies.runner.pools import Pool, ProcessPool

_MOST_JOBS = 1024


def open_pool(
    files: Files, most_threads: int, jobs: int | None, scheduler: str | None = None
) -> contextlib.closing[Pool]:
    """Open the scheduler's workers, or threads if `most_threads` are enough, or else processes."""
    if jobs is not None and scheduler:
        raise InputError("give jobs or a scheduler, not both; a cluster's workers set their own threads")
    if jobs is not None and jobs not in range(1, _MOST_JOBS + 1):
        raise InputError(f"jobs must be 1 to {_MOST_JOBS}, not {jobs}")
    if scheduler:
        try:
            from sealegs.studies.runner.cluster import ClusterPool
        except ImportError:
            raise InputError(
                "a scheduler needs Dask; in the Sealegs checkout: pip install '.[cluster]'"
            ) from None
        return contextlib.closing(ClusterPool(files, scheduler))
    count = int(jobs or loky.cpu_count())
    return contextlib.closing((Pool if count <= most_threads else ProcessPool)(files, count))
