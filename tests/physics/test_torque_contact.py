"""Ground force from joint torques, against efforts that Pinocchio's inverse dynamics gives."""

from pathlib import Path

import footing as ft
import numpy as np
import pinocchio as pin
import pytest

QUADRUPED = Path(__file__).resolve().parents[2] / "examples" / "physics" / "quadruped.yaml"


def hold_still(config, angles, wrenches, fault=None):
    """With these wrenches (world axes) on the feet. Gives the state, and its world's attitude."""
    config = config.changed({"contact.source": "torques"})
    model = pin.buildModelFromUrdf(config["robot.urdf"])
    state = model.createData()
    q = pin.neutral(model)
    for joint in model.joints[1:]:
        name = model.names[joint.id]
        q[joint.idx_q] = next((angle for part, angle in angles.items() if part in name), 0)
    efforts = pin.computeGeneralizedGravity(model, state, q).copy()
    for foot, wrench in zip(config["robot.feet"], wrenches, strict=True):
        frame = model.getFrameId(foot)
        efforts -= (
            pin.computeFrameJacobian(model, state, q, frame, pin.LOCAL_WORLD_ALIGNED).T @ wrench
        )
    pin.framesForwardKinematics(model, state, q)
    R_WI = state.oMf[model.getFrameId(config["robot.imu"])].rotation

    estimator = ft.Estimator(config)
    joints = [model.joints[model.getJointId(name)] for name in estimator.joint_names]
    position = [q[joint.idx_q] for joint in joints]
    effort = [efforts[joint.idx_v] for joint in joints]
    for t in 0.005 * np.arange(300):
        faulty = fault is not None and 1.4 < t < 1.42
        estimator.add_joints(t, position, np.zeros(len(joints)), [fault] * 12 if faulty else effort)
        estimator.add_imu(t, [0, 0, 0], R_WI.T @ [0, 0, 9.81])
    estimate = estimator.state
    R_WB = state.oMf[model.getFrameId(config["robot.base"])].rotation
    return estimate, estimate.R_WB @ R_WB.T


def estimated_forces(*arguments):
    estimate, turn = hold_still(*arguments)
    return estimate.force_W @ turn, estimate.contact


@pytest.mark.parametrize("fault", [None, np.nan, 1e300])
def test_point_feet_even_just_after_faulty_efforts(fault):
    wrenches = np.zeros((4, 6))
    wrenches[0, :3], wrenches[3, :3] = [10, -5, 60], [-10, 5, 58]
    angles = {"hip": 0.2, "thigh": 0.7, "calf": -1.5}
    forces, contact = estimated_forces(ft.load_config(QUADRUPED), angles, wrenches, fault)
    np.testing.assert_allclose(forces, wrenches[:, :3], atol=0.3)
    assert contact.tolist() == [True, False, False, True]


def g1(data):
    """With the IMU in the torso, so that both legs' chains cross the waist."""
    robot = {
        "urdf": data / "urdf" / "g1_29dof_rev_1_0.urdf",
        "base": "pelvis",
        "imu": "imu_in_torso",
        "feet": ["left_ankle_roll_link", "right_ankle_roll_link"],
    }
    return ft.Config({"robot": robot})


def test_six_joint_legs_with_a_moment_on_the_sole(data):
    wrenches = np.array([[30, -20, 340, 5, -20, 3], [0, 0, 0, 0, 0, 0]], dtype=float)
    angles = {"hip_pitch": -0.3, "knee": 0.6, "ankle_pitch": -0.3, "waist": 0.2}
    forces, contact = estimated_forces(g1(data), angles, wrenches)
    np.testing.assert_allclose(forces, wrenches[:, :3], atol=5)
    assert contact.tolist() == [True, False]


def test_each_soles_centre_of_pressure(data):
    forces = np.array([[20, -10, 210], [-20, 10, 120]])
    centres = np.array([[0.09, 0.02, 0], [-0.04, -0.015, 0]])  # from the feet's origins
    wrenches = np.hstack([forces, np.cross(centres, forces)])
    angles = {"hip_pitch": -0.3, "knee": 0.6, "ankle_pitch": -0.3}
    estimate, turn = hold_still(g1(data), angles, wrenches)
    found = (estimate.centre_of_pressure_W - estimate.p_WF) @ turn
    np.testing.assert_allclose(found, centres, atol=0.002)


def test_a_straight_leg_gives_a_bounded_force():
    wrenches = np.tile([5.0, 0, 30, 0, 0, 0], (4, 1))
    config = ft.load_config(QUADRUPED)
    forces, _ = estimated_forces(config, {}, wrenches)
    assert np.all(np.linalg.norm(forces, axis=1) <= 31)
    np.testing.assert_allclose(forces[:, 0], 5, atol=0.1)


def test_a_foot_without_a_joint_of_its_own_is_refused():
    changes = {"contact.source": "torques", "robot.feet": ["FL_foot", "FL_calf"]}
    with pytest.raises(ft.Error, match="no joint moves that foot alone"):
        ft.Estimator(ft.load_config(QUADRUPED).changed(changes))
    with pytest.raises(ft.Error, match=r"robot\.urdf"):
        ft.Estimator(ft.Config({"contact.source": "torques", "robot.feet": ["foot"]}))
