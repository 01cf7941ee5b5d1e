"""The logs that `footing sim` writes."""

import numpy as np
import pinocchio as pin
import pytest
import yaml


def table(file):
    return np.genfromtxt(file, delimiter=",", names=True, deletechars="")


@pytest.mark.parametrize("kind", ["quadruped", "biped", "hopper"])
def test_the_written_urdf_joints_and_truth_put_stance_feet_on_the_ground(footing, tmp_path, kind):
    footing("sim", kind, "-o", tmp_path, "--duration", 6, "--rate", 50, "--noise-free")
    config = yaml.safe_load((tmp_path / "robot.yaml").read_text())
    model = pin.buildModelFromUrdf(str(tmp_path / config["robot.urdf"]))
    state = model.createData()
    streams = [table(tmp_path / f"{name}.csv") for name in ("joints", "contacts", "truth")]
    heights = []
    for joints, contacts, truth in zip(*streams, strict=True):
        angles = np.array([joints[f"{name}.pos"] for name in list(model.names)[1:]])
        pin.framesForwardKinematics(model, state, pin.integrate(model, pin.neutral(model), angles))
        base = pin.XYZQUATToSE3([truth[key] for key in ("px", "py", "pz", "qx", "qy", "qz", "qw")])
        feet = [model.getFrameId(foot) for foot in config["robot.feet"] if contacts[foot]]
        heights += [(base * state.oMf[foot]).translation[2] for foot in feet]
    assert len(heights) > 100
    np.testing.assert_allclose(heights, config.get("robot.foot_radius", 0), atol=1e-8)
    assert config["vision.latency"] > 0
    assert (tmp_path / "range.csv").exists() == (kind == "hopper")


def test_the_seed_decides_the_log(footing, tmp_path):
    def imu(seed):
        footing("sim", "biped", "-o", tmp_path, "--duration", 0.1, "--seed", seed)
        return (tmp_path / "imu.csv").read_text()

    assert imu(1) == imu(1) != imu(2)


def test_it_replaces_its_own_log_but_not_a_real_one(footing, tmp_path):
    footing("sim", "hopper", "-o", tmp_path, "--duration", 0.1)
    footing("sim", "biped", "-o", tmp_path, "--duration", 0.1)
    assert not (tmp_path / "range.csv").exists()
    (tmp_path / "robot.yaml").write_text("robot: {feet: []}\n")
    before = (tmp_path / "imu.csv").read_text()
    assert "another folder" in footing("sim", "hopper", "-o", tmp_path, status=1).stderr
    assert (tmp_path / "imu.csv").read_text() == before


@pytest.mark.parametrize(
    "arguments", [["dog"], ["biped", "--rate", 0], ["biped", "--duration", -1]]
)
def test_bad_usage_writes_nothing(footing, tmp_path, arguments):
    footing("sim", *arguments, "-o", tmp_path / "log", status=2)
    assert not (tmp_path / "log").exists()
