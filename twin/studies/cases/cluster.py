"""Runs tasks on a Dask cluster."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

from twin.errors import InputError, SolverError
from twin.studies.cases.case import Case
from twin.studies.cases.task import Task, release, run_task
from twin.units.numerals import quoted

CONNECT_TIMEOUT = 10.0  # s
WORKER_TIMEOUT = 60.0  # s
_QUEUED_PER_THREAD = 4  # enough tasks to keep the workers busy, in bounded memory


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('--scheduler needs Dask: pip install "dask[distributed]"') from None
        self._dask: Any = distributed
        self._place = f"--scheduler {quoted(address)}"
        if not address.strip():  # Dask would start a cluster of its own
            raise InputError(f"{self._place}: give an address such as tcp://127.0.0.1:8786")
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"{self._place}: no Dask scheduler answers: {error}") from None
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=WORKER_TIMEOUT)
            releases = set(self._client.run(release).values())
        except TimeoutError:
            raise InputError(f"{self._place}: no worker has joined it") from None
        except Exception as error:
            raise InputError(
                f"{self._place}: its workers cannot run the twin ({error}); install it on each"
            ) from None
        if others := releases - {release()}:
            raise InputError(f"{self._place}: {_mismatch(min(others), release())}")

    def run(self, tasks: Iterable[tuple[int, Task]]) -> Iterator[tuple[int, Case]]:
        """Yields each case as it finishes, with its task's number."""
        tasks = iter(tasks)
        numbers: dict[Any, int] = {}
        finished = self._dask.as_completed(loop=self._client.loop)

        def submit(count: int) -> None:
            for number, task in islice(tasks, count):
                # If the task were an argument, Dask would search all its fields for futures.
                future = self._client.submit(partial(_run_if_same_release, task), pure=False)
                numbers[future] = number
                finished.add(future)

        try:
            submit(_QUEUED_PER_THREAD * max(sum(self._client.nthreads().values()), 1))
            for future in finished:
                try:
                    case = future.result()
                except self._dask.KilledWorker:
                    case = Case({}, "error", error="each worker that took this case died")
                yield numbers.pop(future), case
                submit(1)
        except (OSError, self._dask.CancelledError) as error:
            raise SolverError(f"{self._place}: the connection was lost: {error}") from None

    def close(self) -> None:
        self._client.close()


def _run_if_same_release(task: Task) -> Case:
    """A worker may have joined since the releases were checked."""
    if task.release != release():
        return Case({}, "error", error=_mismatch(release(), task.release))
    return run_task(task)


def _mismatch(theirs: str, ours: str) -> str:
    return f"a worker has release {theirs} of the twin, and this is {ours}; install the same on all"
