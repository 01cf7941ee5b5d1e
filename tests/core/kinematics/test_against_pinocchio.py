"""The chains between random links of each recorded robot, and its dynamics, against Pinocchio."""

import subprocess

import numpy as np
import pinocchio as pin
import pytest

URDFS = [
    "cassie_sim/robot.urdf",
    "go1_trot/robot.urdf",
    "icub_walk/robot.urdf",
    "icub3_sim/robot.urdf",
    "urdf/a1.urdf",
    "urdf/go2_description.urdf",
    "urdf/g1_29dof_rev_1_0.urdf",
]


def relative_motion(model, state, imu, link):
    """The link's position, axes, velocity and angular rate as the IMU sees them, one a row."""
    pose = state.oMf[imu].actInv(state.oMf[link])
    twist = pose.act(pin.getFrameVelocity(model, state, link))
    twist -= pin.getFrameVelocity(model, state, imu)
    velocity = twist.linear + np.cross(twist.angular, pose.translation)
    return np.vstack([pose.translation, pose.rotation.T, velocity, twist.angular])


@pytest.mark.parametrize("urdf", URDFS)
def test_poses_and_velocities_equal_pinocchios(footing, data, urdf):
    model = pin.buildModelFromUrdf(str(data / urdf))
    state = model.createData()
    links = [i for i, frame in enumerate(model.frames) if frame.type == pin.FrameType.BODY]
    random = np.random.default_rng(1)
    for _ in range(5):
        imu, *feet = map(int, random.choice(links, 9, replace=False))
        angles, rates = random.uniform(-2, 2, (2, model.nv))
        pin.forwardKinematics(model, state, pin.integrate(model, pin.neutral(model), angles), rates)
        pin.updateFramePlacements(model, state)
        printed = subprocess.run(
            [
                footing.path.parent / "tests/core/kinematics/kinematics_probe",
                f"robot.urdf={data / urdf}",
                f"robot.imu={model.frames[imu].name}",
                "robot.feet=" + ",".join(model.frames[foot].name for foot in feet),
                "robot.joints=" + ",".join(list(model.names)[1:]),
            ],
            input=" ".join(f"{q} {v}" for q, v in zip(angles, rates, strict=True)),
            capture_output=True,
            text=True,
            check=True,
        ).stdout
        expected = [relative_motion(model, state, imu, foot).ravel() for foot in feet]
        np.testing.assert_allclose(np.loadtxt(printed.splitlines()), expected, atol=1e-12, rtol=0)


@pytest.mark.parametrize("urdf", URDFS)
def test_whole_body_dynamics_equal_pinocchios(footing, data, urdf):
    model = pin.buildModelFromUrdf(str(data / urdf), pin.JointModelFreeFlyer())
    model.gravity = pin.Motion.Zero()  # the specific force stands for it
    state = model.createData()
    links = [i for i, frame in enumerate(model.frames) if frame.type == pin.FrameType.BODY]
    random = np.random.default_rng(2)
    for imu in map(int, random.choice(links, 4)):
        angles, v, a = random.uniform(-2, 2, (3, model.nv))
        q = pin.integrate(model, pin.neutral(model), angles)
        pin.forwardKinematics(model, state, q, v, a)
        pose = pin.updateFramePlacement(model, state, imu).copy()
        twist = pin.getFrameVelocity(model, state, imu)
        acceleration = pin.getFrameClassicalAcceleration(model, state, imu)
        numbers = [*np.c_[angles, v][6:].ravel(), *a[6:]]
        numbers += [*acceleration.linear, *twist.angular, *acceleration.angular]

        # What holds the IMU's body is all the wrench that the free base would need.
        jacobian = pin.computeFrameJacobian(model, state, q, imu, pin.LOCAL)
        efforts = pin.rnea(model, state, q, v, a).copy()
        wrench = np.linalg.solve(jacobian[:, :6].T, efforts[:6])
        centre = pin.centerOfMass(model, state, q, v)
        relative = pose.rotation.T @ state.vcom[0] - twist.linear
        expected = [*pose.actInv(centre), *relative, *wrench, *(efforts - jacobian.T @ wrench)[6:]]

        printed = subprocess.run(
            [
                footing.path.parent / "tests/core/kinematics/kinematics_probe",
                f"robot.urdf={data / urdf}",
                f"robot.imu={model.frames[imu].name}",
                "robot.joints=" + ",".join(list(model.names)[2:]),
            ],
            input=" ".join(map(str, numbers)),
            capture_output=True,
            text=True,
            check=True,
        ).stdout
        np.testing.assert_allclose(np.loadtxt([printed]), expected, atol=1e-8, rtol=0)
