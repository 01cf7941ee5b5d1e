"""Copies of logs, with mistakes planted in them."""

import re
import shutil
from xml.etree import ElementTree

import numpy as np
from scipy.ndimage import gaussian_filter1d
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


def on_a_clock(source, factor):
    """Every stream's stamps are `factor` times too far apart."""
    streams = [file.name for file in source.glob("*.csv") if not file.name.startswith("tru")]
    return [scaled(name, "t$", factor) for name in streams]


def thinned(name, every):
    def change(table):
        table.rows = table.rows[::every]

    return name, change


def in_bursts(name, hold, period):
    """Samples are held back for the first part of each period, and stamped on arrival."""

    def change(table):
        t, queue = table.rows[:, 0], 1e-4 * np.arange(len(table.rows))
        held = np.maximum(hold - t % period, 0) * (t > 1)
        table.rows[:, 0] = np.maximum.accumulate(t + held - queue) + queue

    return name, change


def dropped(name, pattern):
    def change(table):
        kept = sorted(set(range(len(table.names))) - set(table.columns(pattern)))
        table.names, table.rows = [table.names[i] for i in kept], table.rows[:, kept]

    return name, change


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


def imu_moved(source, link):
    """The readings of an IMU on another link, from the true pose of the URDF's root."""
    truth, joints = Table(source / "truth.csv"), Table(source / "joints.csv")
    t, urdf = truth.rows[:, 0], ElementTree.parse(source / "robot.urdf")

    def pose(name):
        joint = urdf.find(f"joint/child[@link='{name}']/..")
        if joint is None:
            return Rotation.from_quat(np.roll(truth["q"], -1, axis=1)), truth["p"]

        def numbers(tag, key):
            return np.array(joint.find(tag).get(key, "0 0 0").split(), dtype=float)

        attitude, position = pose(joint.find("parent").get("link"))
        position = position + attitude.apply(numbers("origin", "xyz"))
        attitude = attitude * Rotation.from_euler("xyz", numbers("origin", "rpy"))
        if joint.get("type") != "fixed":
            angle = np.interp(t, joints.rows[:, 0], joints[joint.get("name") + ".pos"][:, 0])
            rotation = np.outer(gaussian_filter1d(angle, 2), numbers("axis", "xyz"))
            attitude = attitude * Rotation.from_rotvec(rotation)
        return attitude, position

    def change(table):
        attitude, position = pose(link)
        gyro = (attitude[:-2].inv() * attitude[2:]).as_rotvec() / (t[2:] - t[:-2])[:, None]
        acceleration = np.gradient(np.gradient(position, t, axis=0), t, axis=0)
        accel = attitude.inv().apply(acceleration + np.array([0, 0, 9.81]))
        table.rows = np.c_[t[1:-1], gyro, accel[1:-1]]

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
