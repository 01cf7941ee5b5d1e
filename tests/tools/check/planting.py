"""Copies of logs, with mistakes planted in them."""

import re
import shutil

import numpy as np
from scipy.spatial.transform import Rotation

TUM = ["t", "x", "y", "z", "qx", "qy", "qz", "qw"]


class Table:
    """One stream. Time is column 0; a regular expression picks others."""

    def __init__(self, file):
        self.file = file
        self.tum = file.suffix == ".tum"
        with file.open() as lines:
            self.names = TUM if self.tum else next(lines).strip().split(",")
            self.rows = np.loadtxt(lines, delimiter=None if self.tum else ",")

    def columns(self, pattern):
        found = [i for i, name in enumerate(self.names) if re.match(pattern, name)]
        assert found, f"{self.file} has no column {pattern}"
        return found

    def __getitem__(self, pattern):
        return self.rows[:, self.columns(pattern)]

    def __setitem__(self, pattern, values):
        self.rows[:, self.columns(pattern)] = values

    def save(self):
        formats = ["%.6f"] + ["%.8g"] * (len(self.names) - 1)
        header = "" if self.tum else ",".join(self.names)
        np.savetxt(
            self.file, self.rows, formats, " " if self.tum else ",", header=header, comments=""
        )


def plant(source, folder, *mistakes):
    """Copies the log to `folder`. Each mistake is a file's name and a function of its Table."""
    folder.mkdir(exist_ok=True)
    for file in source.iterdir():
        if file.name != "truth.csv":
            shutil.copyfile(file, folder / file.name)
    for name, change in mistakes:
        if change is None:
            (folder / name).unlink()
            continue
        table = Table(folder / name)
        change(table)
        table.save()
    return folder


def without(name):
    return name, None


def scaled(name, pattern, factor, offset=0.0):
    def change(table):
        table[pattern] = table[pattern] * factor + offset

    return name, change


def delayed(name, seconds):
    return scaled(name, "t$", 1, seconds)


def swapped(name, *pairs):
    def change(table):
        for a, b in pairs:
            table[a], table[b] = table[b], table[a]

    return name, change


def imu_turned(rpy):
    """As if the IMU were mounted at this roll, pitch and yaw in its link."""

    def change(table):
        for sensor in ("w", "a"):
            table[sensor] = table[sensor] @ Rotation.from_euler("xyz", rpy).as_matrix()

    return "imu.csv", change


def gravity_removed(source):
    truth = Table(source / "truth.csv")

    def change(table):
        rows = np.searchsorted(truth.rows[:, 0], table.rows[:, 0]).clip(0, len(truth.rows) - 1)
        attitude = Rotation.from_quat(np.roll(truth["q"][rows], -1, axis=1))
        table["a"] -= attitude.inv().apply([0, 0, 9.81])

    return "imu.csv", change


def contact_begins_early(name, seconds):
    """Touchdown is announced early, and lift-off on time."""

    def change(table):
        t = table.rows[:, 0]
        for column in table.rows.T[1:]:
            column[:] = np.maximum(column, np.interp(t + seconds, t, column))

    return name, change


def quaternions(change_them):
    def change(table):
        table["q"] = change_them(table["q"])

    return "vo.tum", change
