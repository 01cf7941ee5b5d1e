"""A stretch of a real log, as a folder and as messages, and a way to run footing on either."""

import io
from collections import namedtuple
from functools import cache

import bag_writing as bags
import numpy as np

Table = namedtuple("Table", "t columns values")
Result = namedtuple("Result", "text rows stderr")
ROWS = slice(1600, 2400)  # four seconds of trotting


@cache
def table(data, stream):
    file = data / "go1_trot" / f"{stream}.csv"
    columns = file.read_text().split("\n", 1)[0].split(",")[1:]
    rows = np.loadtxt(file, delimiter=",", skiprows=1)[ROWS]
    return Table([round(t * 1e6) * 1000 for t in rows[:, 0].tolist()], columns, rows[:, 1:])


def rows(stream):
    return zip(stream.t, stream.values.tolist(), strict=True)


def write_folder(folder, **streams):
    folder.mkdir()
    for name, stream in streams.items():
        lines = [",".join(["t", *stream.columns])]
        lines += [",".join([f"{t / 1e9:.6f}", *map(repr, row)]) for t, row in rows(stream)]
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    return folder


def go1(data):
    return {name: table(data, name) for name in ("imu", "joints", "contacts")}


def joint_names(data):
    return [column.removesuffix(".pos") for column in table(data, "joints").columns[:12]]


def in_time_order(*streams):
    return sorted((message for stream in streams for message in stream), key=lambda m: m.recorded)


@cache
def go1_messages(data):
    """By stream."""
    names = joint_names(data)
    return {
        "imu": [bags.imu(t, row[:3], row[3:]) for t, row in rows(table(data, "imu"))],
        "joints": [
            bags.joint_state(t, names, row[:12], row[12:]) for t, row in rows(table(data, "joints"))
        ],
        "contacts": [bags.array(t, row) for t, row in rows(table(data, "contacts"))],
    }


@cache
def go1_stored(data, **options):
    return bags.serialize(in_time_order(*go1_messages(data).values()), **options)


def estimate(footing, data, log, *settings, status=0):
    options = [word for setting in settings for word in ("--set", setting)]
    config = data / "go1_trot" / "robot.yaml"
    done = footing("run", log, "-c", config, *options, "-o", "-", status=status)
    if status != 0:
        return Result(done.stdout, None, done.stderr)
    values = np.loadtxt(io.StringIO(done.stdout), delimiter=",", skiprows=1, usecols=range(11))
    return Result(done.stdout.splitlines(), values, done.stderr)
