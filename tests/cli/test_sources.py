"""Named sources in a log folder, through `footing run` and `footing check`."""

import re

import numpy as np
import pytest
from support import logs
from support.sources import ORIGIN


@pytest.fixture
def walk(sensed_walk):
    return sensed_walk


@pytest.mark.parametrize("option", [[], ["--smooth"], ["--whole-log"]])
def test_late_fixes_give_a_map_pose_and_leave_the_odometry_alone(footing, walk, tmp_path, option):
    log = walk.copy(tmp_path / "log", mocap={"kind": "absolute", "latency": 0.2})
    walk.write_poses(log / "mocap.tum")
    said = footing("run", log, *option, "-o", tmp_path / "map.csv").stderr
    footing("run", walk.folder, *option, "-o", tmp_path / "plain.csv")

    assert re.search(r"source +mocap: used 9\d", said) and "warning" not in said
    table, plain = walk.assert_file_follows(tmp_path / "map.csv"), logs.read(tmp_path / "plain.csv")
    assert table["t"][np.isfinite(table["map_px"])][0] == pytest.approx(walk.t[0] + 0.2, abs=0.006)
    assert 0 < table["map_std_px"][-1] < 0.02
    added = table.dtype.names[len(plain.dtype.names) :]
    assert len(added) == 11 and all(name.startswith("map_") for name in added)
    odometry = "px py pz qw qx qy qz vx vy vz"
    np.testing.assert_array_equal(logs.columns(table, odometry), logs.columns(plain, odometry))
    # The map and the odometry differ by a heading alone, also after smoothing.
    np.testing.assert_allclose(
        np.hypot(table["map_qx"], table["map_qy"])[100:],
        np.hypot(table["qx"], table["qy"])[100:],
        atol=1e-8,
    )


def test_latitudes_give_a_map_pose_and_the_printed_origin_gives_the_same(footing, walk, tmp_path):
    log = walk.copy(tmp_path / "log", gnss="position")
    walk.write(log / "gnss.csv", "Latitude [deg],Longitude [deg],alt", walk.geodetic())
    options = "-o", tmp_path / "given.csv", "--report", tmp_path / "report.html"
    footing("run", log, "--set", f"map.origin={ORIGIN}", *options)
    walk.assert_file_follows(tmp_path / "given.csv")
    page = (tmp_path / "report.html").read_text()
    assert "<h2>Map</h2>" in page and "gnss" in page.partition("<h2>Sources</h2>")[2]

    first = footing("run", log)
    origin = re.search(r"the first fix; .* map.origin: (.*)", first.stderr)[1]
    assert origin == str(walk.geodetic()[0].tolist())
    assert footing("run", log, "--set", f"map.origin={origin}").stdout == first.stdout


@pytest.mark.parametrize("kind", ["relative", "velocity"])
def test_an_odometry_can_stand_in_for_the_legs(footing, walk, tmp_path, kind):
    log = walk.copy(tmp_path / "log", other=kind)
    if kind == "relative":
        walk.write_poses(log / "other.csv")
    else:
        walk.write(log / "other.csv", "vx,vy,vz", walk.v_S)
    legless = "--set", "robot.feet=[]"
    said = footing("run", log, *legless, "-o", tmp_path / "out.csv").stderr
    table = logs.read(tmp_path / "out.csv")
    truth = walk.R_MB.inv().apply(np.gradient(walk.p_MB, walk.truth_t, axis=0))
    error = logs.columns(table, "body_vx body_vy body_vz") - truth
    assert np.abs(error[-600:-1]).max() < 0.08
    assert "warning" not in said and "map_px" not in table.dtype.names
    assert "FAULT" not in footing("check", log, *legless).stdout


def test_the_summary_shows_sources_that_do_nothing(footing, walk, tmp_path):
    log = walk.copy(
        tmp_path / "log", absent="absolute", late={"kind": "position", "latency": 3}, off="relative"
    )
    walk.write_poses(log / "late.csv")
    (log / "off.csv").write_text("not read")
    said = footing("run", log, "--set", "log.ignore=[off]", "-o", "/dev/null").stderr
    assert "No sample of absent arrived" in said and "No sample of off" not in said
    assert "of late arrived, and none was used. They come too late" in said
    assert "position 0.0%, heading 0.0%" in said


def test_bad_input_names_the_remedy(footing, walk, tmp_path):
    log = walk.copy(tmp_path / "log", gnss="position")
    walk.write(log / "gnss.csv", "lat,lon,alt", walk.geodetic())
    for arguments, text in [
        (["--set", "sources.gnss.kind=relative"], "set sources.gnss.kind to position"),
        (["--set", "sources.imu.kind=position"], "such as imu_2"),
        (["--set", "sources.gnss.file=nowhere.csv"], "nowhere.csv"),
        (["--set", "map.origin=[470, 8, 0]"], "in degrees"),
        (["-o", log / "gnss.csv"], "is part of the input"),
    ]:
        assert text in footing("run", log, *arguments, status=1).stderr


def test_check_passes_sound_sources(footing, walk, tmp_path):
    rough = {"kind": "position", "position_noise": 2}
    log = walk.copy(
        tmp_path / "log", a="absolute", p="position", r="relative", v="velocity", g=rough
    )
    noise = np.random.default_rng(1).normal(size=walk.p_MS.shape)
    for name, sigma in {"a": 0.01, "p": 0.01, "r": 0.01, "g": 2}.items():
        walk.write_poses(log / f"{name}.csv", walk.p_MS + sigma * noise)
    walk.write(log / "v.csv", "vx,vy,vz", walk.v_S + 0.05 * noise)
    said = footing("check", log).stdout
    assert "0 faults, 0 warnings" in said and re.search(r"^v +199 +20.0", said, re.MULTILINE)
    assert re.findall(r"far enough for the noise of (\w+)", said) == ["g"]


def test_check_warns_of_each_unsound_source_and_calls_none_a_fault(footing, walk, tmp_path):
    log = walk.copy(
        tmp_path / "log",
        absent="position",
        in_feet="position",
        no_fix="position",
        turned={"kind": "absolute", "rpy": [0, 0, -2]},
        unfilled="velocity",
    )
    walk.write_poses(log / "in_feet.csv", walk.p_MS / 0.3048)
    walk.write_poses(log / "no_fix.csv", walk.p_MS * np.nan)
    walk.write_poses(log / "turned.csv")
    walk.write(log / "unfilled.csv", "vx,vy,vz", 0 * walk.v_S)
    said = footing("check", log).stdout
    assert re.findall(r"at odds.*\n.*, (\w+) gives", said) == ["in_feet", "turned", "unfilled"]
    assert "No sample of absent" in said and "of no_fix arrived, and none was used" in said
    assert "in_feet was rejected for" in said and "0 faults" in said
