"""The MuJoCo quadruped on wheels, with the config that `footing init` writes."""

import accuracy
import experiments
import numpy as np
import wheeled
from recording import read_table


def test_it_steps_drives_and_skids_within_4_cm_a_second(footing, tmp_path):
    wheeled.write_log(wheeled.drive(seed=0), tmp_path, footing.path)
    log = experiments.Log(tmp_path)
    assert log.config["robot.foot_shape"] == "wheel"
    assert np.ptp(log.truth[:, 3]) > wheeled.KERB[2]
    assert accuracy.body_velocity(log.truth)[:, 0].max() > 2
    sliding = read_table(tmp_path / "true_slip.csv")[:, 1:] > 0.1
    assert sliding.any(axis=1).mean() > 0.2

    for without in ("", "contacts"):
        estimate = accuracy.as_table(log.replay(without=without).estimate)
        assert accuracy.errors(estimate, log.truth).velocity < 0.04
