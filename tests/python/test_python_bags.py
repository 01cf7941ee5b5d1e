"""Python reads a bag as the program does."""

import logging

import footing as ft
import numpy as np


def test_a_bag_gives_the_programs_estimate(footing, data, caplog):
    bag, yaml = data / "stacks/champ_contacts.mcap", data / "stacks/quadruped.yaml"
    config = ft.load_config(yaml)
    with caplog.at_level(logging.INFO, "footing"):
        log = ft.read_log(bag, config)
    assert "/foot_contacts" in caplog.text
    lines = footing("run", bag, "-c", yaml).stdout.splitlines()
    expected = np.loadtxt(lines, delimiter=",", skiprows=1, usecols=(1, 2, 3))
    # Seconds since 1970 in a float are good to a quarter of a microsecond.
    np.testing.assert_allclose(ft.run(config, **log).p_WB, expected, rtol=0, atol=1e-4)
