import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from threading import Event

import numpy as np
import pytest

import kinematics
from app.main import main
from kinematics.analysis.sweep import PENDING, sweep
from kinematics.analysis.workspace import scan_workspace
from tests.required import requiring

MACHINE = kinematics.load("stewart-6-3")
VARY = {"base_radius": [-5, 120, 170], "base_spacing": np.radians([10, 40])}
LOOPBACK = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0", "processes": False}


@pytest.fixture(scope="module")
def found():
    return sweep(MACHINE, VARY, 16)


def test_each_point_is_that_designs_own_scan_and_a_bad_one_says_why(found):
    alone = scan_workspace(MACHINE.edited({("geometry", "base_radius"): 170, ("geometry", "base_spacing"): 10}), 16)
    assert (found.volume[2, 0], found.worst_margin[2, 0]) == pytest.approx((alone.volume, alone.worst_margin))
    assert np.isnan(found.volume[0]).all()
    assert found.remarks[0] == "geometry.base_radius is -5.0; it must be greater than 0."


def test_a_preview_holds_the_designs_done_so_far():
    seen, previews = Event(), []

    class HoldingTheLast(ThreadPoolExecutor):
        def submit(self, work, changes, *rest):
            last = 170 in changes.values()
            return super().submit(lambda: (last and seen.wait(60), work(changes, *rest))[1])

    with HoldingTheLast(1) as pool:
        whole = sweep(
            MACHINE, {"base_radius": [120, 170]}, 16, executor=pool, preview=lambda s: (previews.append(s), seen.set())
        )
    (first,) = previews
    np.testing.assert_array_equal(first.volume, [whole.volume[0], np.nan])
    assert (first.remarks, whole.remarks) == (("", PENDING), ("", ""))


def test_any_executor_gives_the_same(found):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        np.testing.assert_array_equal(sweep(MACHINE, VARY, 16, executor=pool).volume, found.volume)


def test_the_command_runs_on_a_dask_cluster(found, capsys):
    from distributed import LocalCluster

    words = [
        "sweep",
        "stewart-6-3",
        "--vary",
        "base_radius=120:170:2",
        "--vary",
        "base_spacing=10:40:2",
        "--grid",
        "16",
    ]
    with LocalCluster(n_workers=1, **LOOPBACK) as cluster:
        assert main([*words, "--cluster", cluster.scheduler_address, "--json"]) == 0
    np.testing.assert_allclose(json.loads(capsys.readouterr().out)["volume"], found.volume[1:])


def test_a_cluster_without_workers_is_reported_and_waited_for(monkeypatch, capsys):
    from distributed import LocalCluster

    def print_and_add_a_worker(*words, **options):
        print(*words, **options)
        cluster.scale(1)

    monkeypatch.setattr("app.commands._cluster.print", print_and_add_a_worker, raising=False)
    with LocalCluster(n_workers=0, threads_per_worker=1, **LOOPBACK) as cluster:
        address = cluster.scheduler_address
        assert main(["sweep", "stewart-6-3", "--vary=base_radius=120:170:2", "--grid=16", "--cluster", address]) == 0
    assert capsys.readouterr().err.count(f"{address} has no workers") == 1


def test_cancelling_leaves_the_rest_undone():
    def cancel(fraction):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        sweep(MACHINE, {"base_radius": np.linspace(100, 200, 2000)}, 128, progress=cancel)


@pytest.mark.parametrize(
    ("vary", "message"),
    [({}, "not none"), ({"base_raduis": [1]}, "Did you mean"), ({"base_radius": [np.nan]}, "finite")],
)
def test_bad_requests_are_named(vary, message):
    with pytest.raises(ValueError, match=message):
        sweep(MACHINE, vary)


def test_a_line_of_the_sheet_follows_the_height_of_home():
    heights, span = np.array([180.0, 260.0]), abs(150 - 100 * np.exp(1j * np.radians(40)))
    found = sweep(requiring("stewart-6-6", travel={"z": 20}), {"home.z": heights}, 8)
    assert found.lines["q.greatest"].spare == pytest.approx(280 - np.hypot(span, heights + 20))
    assert found.lines["needs.force"].needed == pytest.approx(2 * 9.81 / 6 * np.hypot(span / (heights - 20), 1))
    assert found.passed.tolist() == [True, False]


def test_a_held_drive_gives_the_workspace_of_a_design_that_holds_it_there():
    machine = kinematics.load("tripod-3prrs")
    found = sweep(machine, {"s1": [50]}, 16)
    (held,) = (each for each in machine.inverse(machine.home.pose, {"s1": 50}) if each.within_limits)
    assert found.volume[0] == pytest.approx(scan_workspace(machine, 16, start=held).volume)
    assert found.design(machine, [0]).home.q == pytest.approx(held.q)


def test_a_machine_of_one_freedom_has_lines_but_no_workspace():
    found = sweep(requiring("boom", travel={"pivot": 20}), {"anchor_distance": [3]})
    assert np.isnan(found.volume).all()
    assert found.lines["cylinder.greatest"].needed == pytest.approx([np.sqrt(13 - 12 * np.cos(np.radians(110)))])
