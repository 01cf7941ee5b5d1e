"""Short runs of the MuJoCo examples. docs/experiments.md has the long ones."""

import dataclasses

import accuracy
import experiments
import footing as ft
import hopper
import numpy as np
import pytest
import quadruped
from recording import read_table


@pytest.fixture(scope="module")
def hop(tmp_path_factory):
    run = hopper.hop(seed=0, duration=8, vision="stereo" if ft.HAS_STEREO else "noisy-truth")
    folder = tmp_path_factory.mktemp("hopper")
    run.recording.write(folder, hopper.CONFIG_FILE)
    return run, folder


@pytest.fixture(scope="module")
def trot(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quadruped")
    quadruped.write_log(quadruped.trot(seed=0, duration=17, vision="noisy-truth"), folder)
    return experiments.Log(folder)


def test_the_hopper_turns_a_corner_on_its_estimate(hop):
    run, _ = hop
    truth = run.recording.table("truth.csv")
    assert run.fell_at is None and run.hops >= 8
    assert np.linalg.norm(truth[-1, 1:3] - [2, -0.4]) < 0.3
    errors = accuracy.errors(run.recording.table("estimate.csv"), truth)
    # The paper's figures on hardware.
    assert errors.horizontal_velocity < 0.135 and errors.attitude < 0.042 and errors.height < 0.033


def test_the_hopper_depends_on_its_estimate(monkeypatch):
    class Sideways(ft.Estimator):
        def add_imu(self, t, gyro, accel):
            return super().add_imu(t, gyro[[1, 0, 2]], accel)

    monkeypatch.setattr(ft, "Estimator", Sideways)
    assert hopper.hop(seed=0, duration=4, vision="noisy-truth").fell_at is not None


def test_replaying_the_hoppers_log_repeats_its_estimate(hop):
    _, folder = hop
    replayed = accuracy.as_table(experiments.Log(folder).replay().estimate)
    live = read_table(folder / "estimate.csv")
    np.testing.assert_allclose(replayed[1::2], live, atol=1e-4)  # the controller reads every other


def test_vision_and_range_each_help_the_hopper(hop):
    log = experiments.Log(hop[1])
    both = log.replay().errors
    assert both.horizontal_velocity < 0.5 * log.replay(without="poses").errors.horizontal_velocity
    assert both.height < 0.5 * log.replay(without="range").errors.height


def test_contact_from_torques_is_nearly_as_good_as_true_contact(trot):
    assert trot.truth[:, 3].max() > 0.37 and trot.truth[-1, 1] > 7  # up the steps, onto the patch
    true = trot.replay(without="poses")
    torques = trot.replay({"contact.source": "torques"}, without="poses contacts")
    assert torques.errors.velocity < 1.2 * true.errors.velocity

    forces = read_table(trot.folder / "true_forces.csv")[:, 1:].reshape(-1, 4, 3)
    loaded = forces[:, :, 2] > 1
    error = np.linalg.norm(torques.estimate.force_W - forces, axis=2)
    assert np.median(error[loaded]) < 8  # N, of 55; the median leaves out the spike of touchdown
    assert accuracy.rms(error[~loaded]) < 12  # N; 30 if the legs' inertia is left out
    assert torques.estimate.contact[~loaded].mean() < 0.05


def test_slip_is_reported_on_the_patch_and_weighed_down(trot):
    run = trot.replay(without="poses")
    sliding = read_table(trot.folder / "true_slip.csv")[:, 1:]
    assert run.estimate.slipping[sliding > 0.2].mean() > 0.2
    assert run.estimate.slipping[sliding < 0.02].mean() < 0.01
    assert run.errors.velocity < trot.replay({"contact.slip_gain": 0}, "poses").errors.velocity


def test_the_papers_estimator_follows_the_trot_but_slides_with_the_feet(trot):
    paper = trot.for_papers_method(quadruped.ACCEL_NOISE).replay(without="poses").errors.velocity
    assert 2 * trot.replay(without="poses").errors.velocity < paper < 0.25  # it walks at 0.8 m/s


@pytest.mark.skipif(not ft.HAS_STEREO, reason="built without OpenCV")
def test_the_quadrupeds_camera_sees_the_floor():
    assert len(quadruped.trot(seed=0, duration=0.4, vision="stereo").table("poses.csv")) >= 8


def test_errors_agree_with_the_independent_scorer(hop, score):
    _, folder = hop
    ours = accuracy.errors(read_table(folder / "estimate.csv"), read_table(folder / "truth.csv"))
    theirs = score(folder / "estimate.csv", folder / "truth.csv", skip=accuracy.SKIP)
    ours = dataclasses.asdict(ours)
    for our_name, their_name in [("velocity",) * 2, ("tilt",) * 2, ("height_drift", "height")]:
        assert ours[our_name] == pytest.approx(theirs[their_name], abs=2e-4)
    assert ours["attitude"] == pytest.approx(np.hypot(theirs["tilt"], theirs["yaw"]), rel=0.05)
