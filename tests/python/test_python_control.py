"""A given start, checkpoints, prediction and the centre of mass, from Python."""

from pathlib import Path

import footing as ft
import numpy as np
import pinocchio as pin
import pytest

QUADRUPED = Path(__file__).resolve().parents[2] / "examples" / "physics" / "quadruped.yaml"
TURNED = pin.rpy.rpyToMatrix(0.1, -0.2, 1.0)
ANGLES = np.tile([0.1, 0.8, -1.6], 4)
ZERO = np.zeros(3)


@pytest.fixture(scope="module")
def config():
    return ft.load_config(QUADRUPED)


def shake(estimator, steps):
    for k in steps:
        rng = np.random.default_rng(k)
        estimator.add_joints(0.002 * k, ANGLES + rng.normal(0, 1e-3, 12))
        estimator.add_imu(0.002 * k, rng.normal(0, 0.01, 3), rng.normal([0, 0, 9.81], 0.1))
    return estimator.state


def test_a_thrown_robot_flies_on_from_the_given_state_and_is_predicted(config):
    estimator = ft.Estimator(config)
    shake(estimator, range(50))
    p, v, g = np.array([1, 2, 3]), np.array([2, -1, 1]), np.array([0, 0, -9.81])
    gyro_bias, accel_bias = [0.01, 0.02, 0.03], [0.1, 0.2, -0.1]
    estimator.reset_to(p_WB=p, R_WB=TURNED, v_WB_W=v, gyro_bias=gyro_bias, accel_bias=accel_bias)
    for t in np.linspace(0, 0.1, 51):
        estimator.add_imu(t, gyro_bias, accel_bias)
    for t, state in ((0.1, estimator.state), (0.12, estimator.predict(0.12))):
        assert state.t == pytest.approx(t)
        np.testing.assert_allclose(state.R_WB, TURNED, atol=1e-4)
        np.testing.assert_allclose(state.v_WB_W, v + g * t, atol=2e-3)
        np.testing.assert_allclose(state.p_WB, p + v * t + g * t**2 / 2, atol=1e-3)


def test_a_checkpoint_repeats_the_future_in_any_estimator_of_its_config(config):
    estimator, checkpoint = ft.Estimator(config), ft.Checkpoint(config)
    shake(estimator, range(100))
    estimator.save(checkpoint)
    expected = shake(estimator, range(100, 200))
    for one in (estimator, ft.Estimator(config)):
        one.restore(checkpoint)
        state = shake(one, range(100, 200))
        assert np.array_equal(state.p_WB, expected.p_WB)
        assert np.array_equal(state.covariance, expected.covariance)

    other = ft.Checkpoint(config.changed({"estimator.window": 3}))
    for method in (estimator.save, estimator.restore):
        with pytest.raises(ValueError, match="other settings"):
            method(other)


def test_a_batch_starts_the_masked_robots_from_their_rows_or_none(config):
    batch = ft.Batch(config, 3)
    samples = np.zeros((3, 3)), np.tile([0, 0, 9.81], (3, 1)), np.tile(ANGLES, (3, 1))
    batch.step(0, *samples)
    p_WB, R_WB = np.array([[1, 2, 3], [np.nan] * 3, [4, 5, 6]]), np.array([TURNED] * 3)
    with pytest.raises(ValueError, match="robot 1's initial state"):
        batch.reset(p_WB=p_WB)
    with pytest.raises(ValueError, match=r"R_WB must have the shape \(3, 3, 3\)"):
        batch.reset(R_WB=TURNED)
    np.testing.assert_allclose(batch.step(0.002, *samples).p_WB, 0, atol=1e-3)

    batch.reset([True, False, True], p_WB=p_WB, R_WB=R_WB)
    states = batch.step(0.004, *samples)
    np.testing.assert_allclose(states.p_WB, np.nan_to_num(p_WB), atol=1e-3)
    np.testing.assert_allclose(states.R_WB, [TURNED, np.eye(3), TURNED], atol=1e-3)
    assert not states.has_forces.any()
    assert np.array_equal(states.external_torque, np.zeros((3, 12)))


def test_a_start_that_is_no_rotation_is_refused(config):
    with pytest.raises(ValueError, match="R_WB must be a rotation"):
        ft.Estimator(config).reset_to(R_WB=2 * TURNED)


def test_the_centre_of_mass_is_pinocchios(config):
    estimator = ft.Estimator(config.changed({"robot.centre_of_mass": True}))
    rates = np.linspace(-2, 2, 12)
    estimator.add_joints(0, ANGLES, rates)
    estimator.add_imu(0, ZERO, [0, 0, 9.81])
    state = estimator.state

    model = pin.buildModelFromUrdf(config["robot.urdf"], pin.JointModelFreeFlyer())
    assert list(model.names)[2:] == estimator.joint_names
    data = model.createData()
    q = np.concatenate([state.p_WB, np.roll(state.q_WB, -1), ANGLES])
    pin.centerOfMass(model, data, q, np.concatenate([state.v_WB_B, state.w_WB_B, rates]))
    np.testing.assert_allclose(state.p_WG, data.com[0], atol=1e-4)
    np.testing.assert_allclose(state.v_WG_W, data.vcom[0], atol=1e-3)
