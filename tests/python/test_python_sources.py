"""Named sources in Python, and what the readers of logs and bags make of them."""

import sys
from pathlib import Path

import footing as package
import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import logs
from support.sources import ORIGIN

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "io" / "bag"))
import bag_writing as bags

SECOND = 10**9

# Origin, point, and east, north and up by PROJ 9.5.1: +proj=cart, then +proj=topocentric.
BY_PROJ = [
    ([47, 8, 400], [47.01, 8.02, 455], [1520.9444, 1111.98294, 54.72194]),
    ([-33.9, 151.2, 20], [-34.4, 150.7, 900], [-45980.64892, -55581.60061, 471.43783]),
    ([64, 179.999, 5], [64.001, -179.998, -3], [146.78991, 111.48075, -8.00266]),
    ([89.99, -70, 0], [89.98, 100, 10], [387.90972, 3316.88677, 9.12868]),
]


@pytest.mark.parametrize(("origin", "point", "expected"), BY_PROJ)
def test_latitudes_agree_with_proj(tmp_path, origin, point, expected):
    (tmp_path / "imu.csv").write_text("t,wx,wy,wz,ax,ay,az\n0,0,0,0,0,0,9.81\n")
    (tmp_path / "gnss.csv").write_text("t,lat,lon,alt\n0," + ",".join(map(str, point)) + "\n")
    config = package.Config({"sources.gnss.kind": "position", "map.origin": origin})
    p_MS = package.read_log(tmp_path, config)["sources"]["gnss"][1]
    np.testing.assert_allclose(p_MS[0], expected, rtol=0, atol=1e-5)


def test_run_and_the_estimator_agree_with_the_program(footing, sensed_walk, tmp_path):
    walk = sensed_walk
    log = walk.copy(tmp_path / "log", gnss="position", lidar="relative", wheels="velocity")
    walk.write(log / "gnss.csv", "px,py,pz", walk.p_MS)
    walk.write_poses(log / "lidar.tum")
    walk.write(log / "wheels.csv", "vx,vy,vz", walk.v_S)
    config = package.load_config(log / "robot.yaml")
    arrays = package.read_log(log, config)
    estimate = package.run(config, **arrays)
    walk.assert_follows(estimate.t, estimate.p_MB, Rotation.from_matrix(estimate.R_MB))
    assert not estimate.has_map_position[0] and estimate[-1].has_map_heading is True
    assert estimate.sources[-1].tolist() == 3 * [package.SourceStatus.USED] + 5 * [0]

    footing("run", log, "-o", tmp_path / "out.csv")
    table = logs.read(tmp_path / "out.csv")[-1]
    np.testing.assert_allclose(estimate.p_MB[-1], logs.columns(table, "map_px map_py map_pz")[0])
    assert estimate.map_covariance[-1, 3, 3] == pytest.approx(table["map_std_heading"] ** 2, 1e-4)

    estimator = package.Estimator(config)
    assert estimator.source_names == ["gnss", "lidar", "wheels"]
    fix, pose, velocity = (arrays["sources"][name] for name in estimator.source_names)
    for i, t in enumerate(arrays["imu"][0]):
        for k in np.flatnonzero(abs(fix[0] - t) < 1e-6):
            estimator.add_velocity(t, "wheels", velocity[1][k])
            estimator.add_fix(t, "lidar", pose[1][k], pose[2][k])
            estimator.add_fix(t, "gnss", fix[1][k])
        estimator.add_contacts(t, arrays["contacts"][1][i])
        estimator.add_joints(t, arrays["joints"][1][i], arrays["joints"][2][i])
        estimator.add_imu(t, arrays["imu"][1][i], arrays["imu"][2][i])
    np.testing.assert_array_equal(estimator.state.p_MB, estimate.p_MB[-1])

    assert estimator.add_fix(t + 1, "lidar", [0, 0, 0]) == package.Status.NOT_FINITE
    assert estimator.add_velocity(t + 1, "gnss", [0, 0, 0]) == package.Status.UNEXPECTED
    with pytest.raises(ValueError, match=r"sources.lidr.*lidar"):
        estimator.add_fix(t, "lidr", [0, 0, 0])


def test_a_config_with_sources_can_be_made_again_from_its_repr():
    config = package.Config({"sources": {"lidar": {"kind": "relative"}}})
    again = eval(repr(config), {"footing": package})
    assert package.Estimator(again).source_names == ["lidar"]


def read_bag(tmp_path, messages, sources, ros1=False, **more):
    """Each message is a topic, a type and fields, and comes 10 ms after the one before."""
    everything = [bags.imu(SECOND, [0, 0, 0], [0, 0, 9.81])]
    for i, (topic, kind, fields) in enumerate(messages, 1):
        t = SECOND + i * 10**7
        everything.append(bags.Message(t, topic, kind, fields | {"header": bags.header(t)}))
    stored = bags.serialize(everything, ros1=ros1)
    bag = (
        bags.write_ros1(tmp_path / "a.bag", stored)
        if ros1
        else bags.write_mcap(tmp_path / "a.mcap", stored)
    )
    return package.read_log(bag, package.Config({"sources": sources, **more}))


P, V = [1.0, 2.0, 3.0], [0.4, 0.5, 0.6]
R = Rotation.from_euler("xyz", [0.1, 0.2, 0.3])
COVARIANCE = np.diag([1.0, 2, 3, 4, 5, 6]) + 0.1
POINT, TURN = bags.named("xyz", P), bags.named("xyzw", R.as_quat())
POSE, TWIST = {"position": POINT, "orientation": TURN}, {"linear": bags.named("xyz", V)}
SURE_POSE = {"pose": POSE, "covariance": COVARIANCE.ravel()}
SURE_TWIST = {"twist": TWIST, "covariance": 2 * COVARIANCE.ravel()}
ODOMETRY = "nav_msgs/msg/Odometry", {"child_frame_id": "c", "pose": SURE_POSE, "twist": SURE_TWIST}


@pytest.mark.parametrize("ros1", [False, True])
def test_each_type_of_message_gives_its_sample(tmp_path, ros1):
    transform = {"child_frame_id": "c", "transform": {"translation": POINT, "rotation": TURN}}
    planar = {"pose": POSE, "covariance": np.diag([4.0, 4, 0, 0, 0, 9]).ravel()}
    unknown = {"twist": TWIST, "covariance": [-1, *35 * [1]]}
    zero, of_p, of_r = np.zeros((3, 3)), COVARIANCE[:3, :3], COVARIANCE[3:, 3:]
    pose = [P, R.as_matrix()]
    cases = [
        ("absolute", "PoseStamped", {"pose": POSE}, [*pose, zero, zero]),
        ("absolute", "TransformStamped", transform, [*pose, zero, zero]),
        ("absolute", "PoseWithCovarianceStamped", {"pose": SURE_POSE}, [*pose, of_p, of_r]),
        (
            "absolute",
            "PoseWithCovarianceStamped",
            {"pose": planar},
            [*pose, np.diag([4, 4, 0.01**2]), np.diag([0.005**2, 0.005**2, 9])],
        ),
        ("position", "PointStamped", {"point": POINT}, [P, zero]),
        ("velocity", "TwistStamped", {"twist": TWIST}, [V, zero]),
        ("velocity", "TwistWithCovarianceStamped", {"twist": SURE_TWIST}, [V, 2 * of_p]),
        ("velocity", "TwistWithCovarianceStamped", {"twist": unknown}, [V, zero]),
    ]
    messages = [(f"/s{i}", f"geometry_msgs/msg/{c[1]}", c[2]) for i, c in enumerate(cases)]
    sources = {f"s{i}": {"kind": case[0], "topic": f"/s{i}"} for i, case in enumerate(cases)}
    read = read_bag(tmp_path, messages, sources, ros1)["sources"]
    for i, case in enumerate(cases):
        for array, expected in zip(read[f"s{i}"], [1.01 + 0.01 * i, *case[3]], strict=True):
            np.testing.assert_allclose(array[0], expected, atol=1e-12, err_msg=str(case[:2]))


def test_one_odometry_feeds_several_sources_and_is_not_also_taken_for_the_camera(tmp_path):
    sources = {
        kind: {"kind": kind, "topic": "lio"} for kind in ("absolute", "relative", "velocity")
    }
    read = read_bag(tmp_path, [("/lio", *ODOMETRY)], sources)
    assert "poses" not in read
    np.testing.assert_array_equal(read["sources"]["absolute"][3][0], COVARIANCE[:3, :3])
    assert not read["sources"]["relative"][3].any(), "an odometry's covariance is its drift"
    np.testing.assert_array_equal(read["sources"]["velocity"][1][0], V)
    np.testing.assert_array_equal(read["sources"]["velocity"][2][0], 2 * COVARIANCE[:3, :3])


def test_the_nodes_own_map_pose_is_not_taken_for_the_camera(tmp_path):
    camera = {"vision.camera_in_imu.xyz": [0.1, 0, 0]}
    assert "poses" not in read_bag(tmp_path, [("/odom_map", *ODOMETRY)], {}, **camera)
    assert "poses" in read_bag(tmp_path, [("/other", *ODOMETRY)], {}, **camera)


def satellites(point, status=0, covariance_type=0):
    fields = bags.named(("latitude", "longitude", "altitude"), point) | {
        "status": {"status": status, "service": 1},
        "position_covariance": COVARIANCE[:3, :3].ravel(),
        "position_covariance_type": covariance_type,
    }
    return "/fix", "sensor_msgs/msg/NavSatFix", fields


@pytest.mark.parametrize("ros1", [False, True])
def test_satellite_fixes_go_by_their_status_and_covariance_type(tmp_path, ros1):
    origin, point, expected = BY_PROJ[0]
    messages = [
        satellites(point, status=-1),
        satellites([0, 0, 0]),
        satellites(origin),
        satellites(point, status=2, covariance_type=3),
        satellites([*origin[:2], np.nan]),
    ]
    with pytest.warns(RuntimeWarning, match=r"2 of 5 messages: no fix \(status -1"):
        read = read_bag(tmp_path, messages, {"gnss": {"kind": "position", "topic": "/fix"}}, ros1)
    _, p_MS, covariance = read["sources"]["gnss"]
    np.testing.assert_allclose(p_MS, [[0, 0, 0], expected, [0, 0, 0]], atol=1e-5)
    assert not covariance[0].any()
    np.testing.assert_array_equal(covariance[1], COVARIANCE[:3, :3])
    np.testing.assert_allclose(covariance[2], np.diag([0.01**2, 0.01**2, 100**2]))


def test_a_bag_takes_a_file_a_latency_and_log_ignore(tmp_path):
    origin, point, expected = BY_PROJ[0]
    (tmp_path / "rtk.csv").write_text("t,lat,lon,alt\n1.0," + ",".join(map(str, origin)) + "\n")
    sources = {
        "gnss": {"kind": "position", "topic": "/fix", "latency": 0.5},
        "lidar": {"topic": "/lio"},
        "off": {"topic": "/absent"},
        "rtk": {"kind": "position", "topic": "/absent", "file": tmp_path / "rtk.csv"},
    }
    messages = [("/lio", *ODOMETRY), satellites(point), ("/lio", *ODOMETRY)]
    read = read_bag(tmp_path, messages, sources, log={"ignore": ["off"]})
    assert list(read["sources"]) == ["gnss", "lidar", "rtk"]
    assert "order" not in read, "run() finds the same order from the latency"
    between = read["sources"]["gnss"][1] - read["sources"]["rtk"][1]
    assert np.linalg.norm(between) == pytest.approx(np.linalg.norm(expected), abs=1e-4)


@pytest.mark.parametrize(
    ("settings", "text"),
    [
        ({"topic": "/fix"}, "but the kind relative takes Odometry.*check sources.gnss.kind"),
        ({"topic": "/fixx", "kind": "position"}, "sources.gnss.topic: there is no topic /fixx"),
    ],
)
def test_a_wrong_topic_is_refused(tmp_path, settings, text):
    with pytest.raises(package.Error, match=text):
        read_bag(tmp_path, [satellites(ORIGIN)], {"gnss": settings})
