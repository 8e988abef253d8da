"""Orders worked on a Dask cluster."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from twin.errors import InputError, SolverError
from twin.studies.cases.case import Case
from twin.studies.cases.order import Order, release, work
from twin.units.numerals import quoted

CONNECT_WITHIN = 10.0  # s
WORKER_WITHIN = 60.0  # s
_WAITING_PER_THREAD = 4  # orders, so that no worker idles and memory stays bounded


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
            self._client = self._dask.Client(address, timeout=CONNECT_WITHIN, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"{self._place}: no Dask scheduler answers: {error}") from None
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=WORKER_WITHIN)
            releases = set(self._client.run(release).values())
        except TimeoutError:
            raise InputError(f"{self._place}: no worker has joined it") from None
        except Exception as error:
            raise InputError(
                f"{self._place}: its workers cannot run the twin ({error}); install it on each"
            ) from None
        if others := releases - {release()}:
            raise InputError(f"{self._place}: {_mismatch(min(others), release())}")

    def work(self, orders: Iterable[tuple[int, Order]]) -> Iterator[tuple[int, Case]]:
        """Each case with its order's number, as it is finished."""
        orders = iter(orders)
        numbers: dict[Any, int] = {}
        finished = self._dask.as_completed(loop=self._client.loop)

        def submit(count: int) -> None:
            for number, order in islice(orders, count):
                future = self._client.submit(_work_if_alike, _Sealed(order), pure=False)
                numbers[future] = number
                finished.add(future)

        try:
            submit(_WAITING_PER_THREAD * max(sum(self._client.nthreads().values()), 1))
            for future in finished:
                try:
                    case = future.result()
                except self._dask.KilledWorker:
                    case = Case({}, "error", error="each worker that took this case died")
                yield numbers.pop(future), case
                submit(1)
        except (OSError, self._dask.CancelledError) as error:
            raise SolverError(f"{self._place}: the cluster was lost: {error}") from None

    def close(self) -> None:
        self._client.close()


class _Sealed:
    """Dask would take a dataclass apart in search of futures."""

    def __init__(self, order: Order) -> None:
        self.order = order


def _work_if_alike(sealed: _Sealed) -> Case:
    """A worker may have joined since they were checked."""
    if sealed.order.release != release():
        return Case({}, "error", error=_mismatch(release(), sealed.order.release))
    return work(sealed.order)


def _mismatch(theirs: str, ours: str) -> str:
    return f"a worker has release {theirs} of the twin, and this is {ours}; install the same on all"
