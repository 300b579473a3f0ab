"""A real Dask cluster on loopback, with worker processes."""

from contextlib import contextmanager

from distributed import Client, LocalCluster


@contextmanager
def local_client(workers=2, threads=1):
    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=threads,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as connected,
    ):
        yield connected
