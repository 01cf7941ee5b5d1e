"""footing.from_mujoco, against MuJoCo's own kinematics and Pinocchio's reading of the URDF."""

import footing as ft
import numpy as np
import pinocchio
import pytest
from world import mujoco

# Its legs have what a URDF lacks: two joints in a body, anchors off the origin, a `ref`, and a
# pitch of a right angle. The box is not part of the robot.
LEG = """
<body name="{0}_thigh" pos="0 {1} -0.05" euler="10 90 30">
  <joint name="{0}_roll" axis="0 0 1" pos="0.01 0 0.02" ref="15"/>
  <joint name="{0}_pitch" axis="0 1 0" range="-90 90"/>
  <geom type="capsule" fromto="0 0 0 0.2 0 0" size="0.02"/>
  <body name="{0}_shin" pos="0.2 0 0">
    <joint name="{0}_slide" type="slide" axis="1 0.2 0" ref="0.03"/>
    <geom type="capsule" fromto="0 0 0 0.2 0 0" size="0.01"/>
    <geom name="{0}_tip" pos="0.2 0 0" size="0.025"/>
  </body>
</body>"""
ODD_ROBOT = f"""
<mujoco><option gravity="0 0 -3.7"/><worldbody>
  <body name="box"><freejoint/><geom size="0.1"/></body>
  <body name="trunk" pos="0 0 1"><freejoint/><geom type="box" size="0.1 0.1 0.05"/>
    <site name="unit" pos="0.02 0.03 0.04" euler="180 0 40"/>
    {LEG.format("left", 0.1)}{LEG.format("right", -0.1)}
  </body>
</worldbody><sensor><accelerometer site="unit"/></sensor></mujoco>"""


def model_of(text=ODD_ROBOT):
    return mujoco.MjModel.from_xml_string(text)


def test_it_finds_the_parts():
    config = ft.from_mujoco(model_of())
    assert (config["robot.base"], config["robot.imu"]) == ("trunk", "unit")
    assert config["robot.feet"] == ["left_tip", "right_tip"]
    assert (config["robot.foot_radius"], config["estimator.gravity"]) == (0.025, 3.7)
    kinds = ("roll", "pitch", "slide")
    joints = [f"{side}_{kind}" for side in ("left", "right") for kind in kinds]
    assert ft.Estimator(config.changed({"estimator.window": 5})).joint_names == joints


@pytest.mark.parametrize("seed", range(3))
def test_the_feet_and_masses_are_where_mujoco_has_them(tmp_path, seed):
    model = model_of()
    data, q = mujoco.MjData(model), np.random.default_rng(seed).uniform(-0.5, 0.5, 6)
    data.qpos[7:10], data.qpos[14:] = 0, q  # the trunk is at the origin
    mujoco.mj_forward(model, data)

    estimator = ft.Estimator(ft.from_mujoco(model, folder=tmp_path))
    for t in np.arange(20) / 200:
        estimator.add_joints(t, q)
        estimator.add_contacts(t, [0, 0])
        estimator.add_imu(t, [0, 0, 0], 3.7 * data.site("unit").xmat[6:])
    state = estimator.state
    tips = [data.geom(name).xpos for name in estimator.foot_names]
    np.testing.assert_allclose((state.p_WF - state.p_WB) @ state.R_WB, tips, atol=1e-6)
    np.testing.assert_allclose(state.R_WB[2], [0, 0, 1], atol=1e-6)

    urdf = pinocchio.buildModelFromUrdf(
        str(tmp_path / "robot.urdf"), pinocchio.JointModelFreeFlyer()
    )
    angles = pinocchio.integrate(urdf, pinocchio.neutral(urdf), np.r_[np.zeros(6), q])
    inertia = pinocchio.crba(urdf, urdf.createData(), angles)
    expected = np.zeros((model.nv, model.nv))
    for row, unit in zip(expected, np.eye(model.nv), strict=True):
        mujoco.mj_mulM(model, data, row, unit)
    np.testing.assert_allclose(np.triu(inertia), np.triu(expected[6:, 6:]), atol=1e-9)


def test_arguments_say_otherwise():
    config = ft.from_mujoco(
        model_of(), base="unit", imu="left_shin", feet=["right_shin"], foot_radius=0
    )
    assert (config["robot.base"], config["robot.imu"]) == ("unit", "left_shin")
    assert (ft.Estimator(config).foot_names, config["robot.foot_radius"]) == (["right_shin"], 0)


def test_the_files_load_and_edits_to_them_are_kept(tmp_path):
    folder = tmp_path / "new" / "robot"
    for _ in range(2):
        config = ft.from_mujoco(model_of(), folder=str(folder))
    assert repr(ft.load_config(folder / "robot.yaml")) == repr(config)
    (folder / "robot.yaml").write_text("mine")
    with pytest.raises(ft.Error, match="may hold your edits"):
        ft.from_mujoco(model_of(), folder=folder)
    assert (folder / "robot.yaml").read_text() == "mine"


def test_a_guess_is_warned_of():
    with pytest.warns(UserWarning, match="has no IMU") as warnings:
        config = ft.from_mujoco(model_of(ODD_ROBOT.replace('<accelerometer site="unit"/>', "")))
    assert config["robot.imu"] == "trunk" and warnings[0].filename == __file__


def test_bad_input_is_named():
    with pytest.raises(ft.Error, match="did you mean 'left_tip'"):
        ft.from_mujoco(model_of(), feet=["left_top"])
    with pytest.raises(ft.Error, match="must be on one robot"):
        ft.from_mujoco(model_of(), base="box", imu="unit")
    with pytest.raises(ft.Error, match="holds no robot"):
        ft.from_mujoco(model_of("<mujoco/>"))
    with pytest.raises(ft.Error, match="'left_slide' is a ball joint"):
        ball = ODD_ROBOT.replace('type="slide" axis="1 0.2 0" ref="0.03"', 'type="ball"')
        ft.from_mujoco(model_of(ball))
    with pytest.raises(TypeError, match="from_xml_path"):
        ft.from_mujoco("robot.xml")
