"""Writes small valid inputs for each fuzzer into FOLDER/NAME. Usage: make_seeds.py FOLDER"""

import io
import sqlite3
import struct
import sys
import tempfile
from itertools import chain
from pathlib import Path

import PIL.Image

sys.path.insert(0, str(Path(__file__).parent.parent / "io" / "bag"))
import bag_writing as bags

JOINTS = ["FR_hip_joint", "FL_hip_joint"]
STAMPS = [10**9 + i * 2_000_000 for i in range(2)]
GYRO, ACCEL, UNIT = (0.1, 0, 0), (0, 0, 9.8), (1, 0, 0, 0)

URDF = """<?xml version="1.0"?>
<!-- a leg -->
<robot name="a">
<link name="base"><inertial><mass value="1"/><origin xyz="0 0 0.1"/>
<inertia ixx="1" ixy="0" ixz="0" iyy="1" iyz="0" izz="1"/></inertial></link>
<link name="leg"/>
<link name="foot"><collision><geometry><sphere radius="0.02"/></geometry></collision></link>
<joint name="hip" type="continuous"><parent link="base"/><child link="leg"/>
<origin xyz="0 0 -0.1" rpy="0 0 1"/><axis xyz="0 1 0"/></joint>
<joint name="knee" type="prismatic"><parent link="leg"/><child link="foot"/>
<limit lower="0" upper="1" effort="1" velocity="1"/><mimic joint="hip" multiplier="2"/></joint>
</robot>
"""
YAML = """robot:
  base: &b "base"  # a comment
  imu: *b
  feet: [foot]
  imu_in_link: {xyz: [0, 0, 0.1]}
estimator.window: 10
"""
IMU = "t,wx,wy,wz,ax,ay,az\n0.00,0,0,0,0,0,9.8\n0.01,1e-3,0,0,0,0,9.8\n0.02,0,0,0,0,0,9.8\n"
TUM = "# t x y z qx qy qz qw\n0.00 0 0 0 0 0 0 1\n0.01 0.1 0 0 0 0 0 1\n1.5 1 0 0 0 0 1 0\n"
TRUTH = "t,px,py,pz,qw,qx,qy,qz,vx,vy,vz\n0,0,0,0,1,0,0,0,0,0,0\n0.01,0,0,1,1,0,0,0,0,0,1\n"
LOG = "\f".join([IMU, "t,hip.pos,hip.vel\n0,1,2\n0.01,1,2\n", "t,foot\n0,1\n0.01,0\n", TUM])
LENS = "intrinsics: [400, 400, 320, 240], resolution: [640, 480], distortion_model: radtan"


def messages(t):
    """Every type of message, in sets whose topics are not ambiguous."""
    common = [bags.imu(t, GYRO, ACCEL, UNIT), bags.joint_state(t, JOINTS, [1, 2], [3, 4])]
    parts = [bags.joint_state(t, [name], [1]) for name in JOINTS]
    wrenches = [bags.wrench(t, topic, ACCEL) for topic in ("/fr", "/fl")]
    return [
        [*common, bags.array(t, [0, 1]), bags.distance(t, 1)],
        [common[0], *parts, *wrenches, bags.pose(t, "PoseStamped", GYRO, UNIT)],
        [
            *common,
            bags.array(t, [9, 9], "Float32", "/forces"),
            bags.pose(t, "Odometry", GYRO, UNIT),
        ],
        [bags.low_state(t, "go", t // 10**6, GYRO, ACCEL, [(1, 2)])],
        [bags.low_state(t, "hg", t // 10**6, GYRO, ACCEL, [(1, 2)])],
    ]


def message_sets():
    return [list(chain(*parts)) for parts in zip(*map(messages, STAMPS), strict=True)]


def message_seeds():
    def sized(data):
        return struct.pack("<I", len(data)) + data

    for one_set in message_sets():
        for options in ({}, {"little_endian": False}, {"ros1": True}):
            stored = bags.serialize(one_set, **options)
            topics = dict(bags.kinds(stored).keys())
            seed = bytes(["ros1" in options, len(topics)])
            seed += b"".join(sized(a.encode()) + sized(b.encode()) for a, b in topics.items())
            for recorded, topic, _, data in stored:
                seed += struct.pack("<Bq", list(topics).index(topic), recorded) + sized(data)
            yield seed


def small_database(file):
    database = sqlite3.connect(file)
    database.executescript(
        "DROP TABLE schema; DROP TABLE metadata; DROP TABLE message_definitions;"
        "PRAGMA page_size=512; VACUUM"
    )
    database.close()
    return file.read_bytes()


def bag_seeds(scratch):
    paths = (scratch / str(i) for i in range(1000))
    for one_set in message_sets()[:4]:
        cdr, ros1 = bags.serialize(one_set), bags.serialize(one_set, ros1=True)
        # Without checksums, or nearly every mutation would end at one.
        small = {"enable_crcs": False, "chunk_size": 500}
        for options in ({}, {"summary": False}, {"use_chunking": False}):
            yield bags.write_mcap(next(paths), cdr, **small, **options).read_bytes()
        for compression in ("ZSTD", "LZ4"):
            yield bags.write_mcap(next(paths), cdr, compression, **small).read_bytes()
        for compression in (None, "BZ2", "LZ4"):
            yield bags.write_ros1(next(paths), ros1, compression, chunk_size=500).read_bytes()
        for compression in (None, "MESSAGE"):
            folder = bags.write_rosbag2(next(paths), cdr, compression=compression)
            database = small_database(next(folder.glob("*.db3")))
            yield from (database, database[:-100])
        yield next(bags.write_rosbag2(next(paths), cdr, "MCAP", "FILE").glob("*.zstd")).read_bytes()


def text_seeds(text):
    yield text.encode()
    yield text.replace("\n", "\r\n").encode("utf-8-sig")
    yield b"\f".join(part.encode("utf-16") for part in text.split("\f"))


def table_seeds(text):
    yield from text_seeds(text)
    yield ("A title\n" + text.replace(",", ";").replace(".0", ",0")).encode()
    yield text.replace(",", "\t").replace("t\t", '"time [ms]"\t').encode()


def calibration_seeds():
    def rows(x):
        return f"[[1, 0, 0, {x}], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]"

    def ros(x):
        return (
            "width: 640\nheight: 480\ndistortion_model: plumb_bob\nD: [0.1, 0, 0, 0, 0]\n"
            "K: [400, 0, 320, 0, 400, 240, 0, 0, 1]\nR: [1, 0, 0, 0, 1, 0, 0, 0, 1]\n"
            f"P: [400, 0, 320, {x}, 0, 400, 240, 0, 0, 0, 1, 0]\n"
        )

    kalibr = f"{LENS}, distortion_coeffs: [0.1, 0, 0, 0], timeshift_cam_imu: 0.01, T_cam_imu:"
    euroc = f"{LENS}, distortion_coefficients: [0.1, 0, 0, 0], T_BS:"
    yield f"cam0: {{{kalibr} {rows(0)}}}\ncam1: {{{kalibr} {rows(-0.1)}}}\n".encode()
    yield f"{{{euroc} {{data: {rows(0)}}}}}\f{{{euroc} {rows(0.1)}}}".encode()
    yield f"{ros(0)}\f{ros(-40)}".encode()


def image_seeds():
    yield b"#timestamp [ns],filename\n1000000000,a.png\n1050000000,a.png\n"
    for mode, kind in (("L", "PNG"), ("RGBA", "PNG"), ("I;16", "PNG"), ("RGB", "JPEG")):
        file = io.BytesIO()
        PIL.Image.new(mode, (8, 8)).save(file, kind)
        yield file.getvalue()


def main(root):
    with tempfile.TemporaryDirectory() as scratch:
        folder = bags.write_rosbag2(Path(scratch) / "bag", bags.serialize(message_sets()[0][:1]))
        seeds = {
            "bag": bag_seeds(Path(scratch)),
            "messages": message_seeds(),
            "metadata": [(folder / "metadata.yaml").read_bytes()],
            "log": table_seeds(LOG),
            "trajectory": [*table_seeds(TRUTH), *text_seeds(TUM)],
            "yaml": text_seeds(YAML),
            "urdf": text_seeds(URDF),
            "stereo_calibration": calibration_seeds(),
            "stereo_images": image_seeds(),
        }
        for name, inputs in seeds.items():
            (root / name).mkdir(parents=True, exist_ok=True)
            for i, content in enumerate(inputs):
                (root / name / f"seed-{i}").write_bytes(content)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
