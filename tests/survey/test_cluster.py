"""A real Dask cluster on loopback."""

import signal
import subprocess

import pytest

pytest.importorskip("distributed")

CLUSTER = """
import sys, dask
from distributed import LocalCluster
dask.config.set({"distributed.scheduler.allowed-failures": 0})
with LocalCluster(n_workers=1, threads_per_worker=int(sys.argv[1]), host="127.0.0.1", dashboard_address=None,
                  scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                  local_directory=".") as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def cluster(bench):
    def start(threads):
        process = bench.python("-c", CLUSTER, str(threads), stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
        return process, process.stdout.readline().strip()

    yield start
    bench.started[0].send_signal(signal.SIGINT)
    bench.started[0].wait(timeout=60)


def test_faults_on_a_cluster_cost_one_result_each(bench, cluster):
    _, address = cluster(threads=2)
    bench.write(1, "crash", 2, "assassin", "gate", 3, 4, 5)
    status, _, _ = bench.run("--scheduler", address, "--timeout", "2")
    assert status == 0
    assert bench.statuses() == ["done", "crashed", "done", "crashed", "timeout", "done", "done", "done"]


def test_a_lost_cluster_is_no_outcome(bench, cluster):
    process, address = cluster(threads=1)
    bench.write("gate", "gate")
    survey = bench.start("--scheduler", address)
    bench.until(bench.runs)
    process.send_signal(signal.SIGINT)
    out, err = survey.communicate(timeout=120)
    assert (survey.returncode, bench.records()) == (3, [])
    assert "INCOMPLETE" in out
    assert "the cluster was lost" in err
