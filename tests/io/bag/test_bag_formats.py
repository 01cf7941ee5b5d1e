"""Whatever holds the messages, the estimate is that of the same log as CSV."""

import shutil
import sqlite3
import struct

import bag_fixtures as logs
import bag_writing as bags
import mcap.reader
import mcap.writer
import pytest
import zstandard


@pytest.fixture
def run(footing, data):
    return lambda log, *settings, **options: logs.estimate(footing, data, log, *settings, **options)


@pytest.fixture(scope="module")
def expected(footing, data, tmp_path_factory):
    folder = logs.write_folder(tmp_path_factory.mktemp("csv") / "log", **logs.go1(data))
    result = logs.estimate(footing, data, folder)
    assert len(result.rows) == 800
    return result.text


@pytest.fixture
def cdr(data):
    return logs.go1_stored(data)


def write(kind, folder, data, **options):
    """Returns the bag's one file."""
    if kind == "ros1":
        return bags.write_ros1(folder / "a.bag", logs.go1_stored(data, ros1=True), **options)
    if kind == "mcap":
        return bags.write_mcap(folder / "a.mcap", logs.go1_stored(data), **options)
    return next(bags.write_rosbag2(folder / "a", logs.go1_stored(data), **options).glob("a.*"))


def cases(*pairs):
    names = ["-".join([kind, *(f"{k}={v}" for k, v in options.items())]) for kind, options in pairs]
    return pytest.mark.parametrize(("kind", "options"), pairs, ids=names)


@cases(
    ("mcap", {}),
    ("mcap", {"compression": "ZSTD"}),
    ("mcap", {"compression": "LZ4"}),
    ("mcap", {"compression": "ZSTD", "summary": False}),
    ("mcap", {"use_chunking": False}),
    ("mcap", {"use_statistics": False}),
    ("mcap", {"repeat_schemas": False}),
    ("mcap", {"index_types": mcap.writer.IndexType.CHUNK}),
    ("rosbag2", {}),
    ("rosbag2", {"compression": "FILE"}),
    ("rosbag2", {"compression": "MESSAGE"}),
    ("rosbag2", {"storage": "MCAP"}),
    ("rosbag2", {"storage": "MCAP", "compression": "FILE"}),
    ("rosbag2", {"storage": "MCAP", "compression": "MESSAGE"}),
    ("ros1", {}),
    ("ros1", {"compression": "BZ2"}),
    ("ros1", {"compression": "LZ4"}),
)
def test_every_format(run, data, expected, tmp_path, kind, options):
    file = write(kind, tmp_path, data, **options)
    before = sorted(tmp_path.rglob("*"))
    result = run(file.parent if kind == "rosbag2" else file)
    assert result.text == expected
    assert "/imu (sensor_msgs/msg/Imu) is taken for the IMU" in result.stderr
    assert "cut short" not in result.stderr
    assert sorted(tmp_path.rglob("*")) == before


def test_big_endian_and_ros1_messages_in_mcap(run, data, expected, tmp_path):
    big = bags.write_mcap(tmp_path / "big", logs.go1_stored(data, little_endian=False))
    assert run(big).text == expected
    ros1 = bags.write_mcap(tmp_path / "ros1", logs.go1_stored(data, ros1=True), encoding="ros1")
    assert run(ros1).text == expected


@pytest.mark.parametrize("kind", ["mcap", "sqlite", "ros1"])
def test_stored_out_of_time_order(run, data, expected, tmp_path, kind):
    stored = logs.go1_stored(data, ros1=kind == "ros1")
    stored = sorted(stored[1200:] + stored[:1200], key=lambda message: message.topic)
    writer = {"mcap": bags.write_mcap, "sqlite": bags.write_rosbag2, "ros1": bags.write_ros1}[kind]
    result = run(writer(tmp_path / "bag", stored))
    assert result.text == expected
    assert "overlap" not in result.stderr


def test_split_bag(run, cdr, expected, tmp_path):
    folder = tmp_path / "an odd ?name#%41"
    folder.mkdir()
    names = [f"walk_{i}.db3.zstd" for i in range(12)]
    for i, name in enumerate(names):
        part = bags.write_rosbag2(tmp_path / f"{i}", cdr[200 * i :][:200], compression="FILE")
        next(part.glob("*.zstd")).rename(folder / name)
    assert run(folder).text == expected

    (folder / "walk_12.db3").touch()
    result = run(folder)
    assert result.text == expected
    assert "walk_12.db3: the file is empty; this last part is left out" in result.stderr

    metadata = f"rosbag2_bagfile_information:\n  relative_file_paths: {names}\n"
    (folder / "metadata.yaml").write_text(metadata)
    (folder / names[5]).unlink()
    assert "lists walk_5.db3.zstd, which is missing" in run(folder).stderr


def assert_read_up_to_a_cut(result, expected, at_least):
    assert "cut short" in result.stderr
    assert at_least * len(expected) < len(result.text) < len(expected)
    # The last row may have lost the joints and contacts of its instant.
    assert result.text[:-1] == expected[: len(result.text) - 1]


@cases(
    ("mcap", {"chunk_size": 10**7}),
    ("mcap", {"compression": "ZSTD", "chunk_size": 10**7}),
    ("mcap", {"compression": "LZ4"}),
    ("mcap", {"use_chunking": False}),
    ("rosbag2", {}),
    ("rosbag2", {"compression": "FILE"}),
    ("ros1", {"chunk_size": 10**7}),
    ("ros1", {"compression": "BZ2"}),
)
def test_cut_short(run, data, expected, tmp_path, kind, options):
    file = write(kind, tmp_path, data, **options)
    whole = file.read_bytes()
    file.write_bytes(whole[: len(whole) * 2 // 3])
    assert_read_up_to_a_cut(run(file), expected, at_least=0.4)
    file.write_bytes(whole[:60])
    assert file.name in run(file, status=1).stderr


def test_zeros_after_the_cut_are_no_data(run, data, expected, tmp_path):
    file = write("mcap", tmp_path, data, enable_crcs=False)
    whole = file.read_bytes()
    file.write_bytes(whole[: len(whole) // 2].ljust(len(whole), b"\0"))
    assert_read_up_to_a_cut(run(file), expected, at_least=0.45)


@pytest.mark.parametrize("compression", [None, "LZ4"])
def test_ros1_bag_that_was_never_closed(run, data, expected, tmp_path, compression):
    """The recorder leaves the place of the index, and the sizes of the open chunk, at zero."""
    file = write("ros1", tmp_path, data, compression=compression, chunk_size=10**7)
    content = bytearray(file.read_bytes())
    index = content.index(b"index_pos=") + 10
    content[index : index + 8] = bytes(8)
    chunk = 13 + 4096 + (8 if content[13 + 4096] == ord(" ") else 0)
    size = content.index(b"size=", chunk) + 5
    data_length = chunk + 4 + struct.unpack_from("<I", content, chunk)[0]
    content[size : size + 4] = content[data_length : data_length + 4] = bytes(4)
    active = tmp_path / "a.bag.active"
    active.write_bytes(content[: len(content) * 3 // 4])
    assert_read_up_to_a_cut(run(active), expected, at_least=0.5)


def test_rows_in_a_write_ahead_log_are_read(run, cdr, expected, tmp_path):
    file = next(bags.write_rosbag2(tmp_path / "open", cdr).glob("*.db3"))
    recorder = sqlite3.connect(file, isolation_level=None)
    late = recorder.execute("SELECT * FROM messages WHERE id > 1000").fetchall()
    recorder.executescript("DELETE FROM messages WHERE id > 1000; PRAGMA journal_mode=WAL; BEGIN")
    recorder.executemany("INSERT INTO messages VALUES (?, ?, ?, ?)", late)
    recorder.commit()
    crashed = shutil.copytree(file.parent, tmp_path / "crashed")
    recorder.close()
    before = {path: path.read_bytes() for path in crashed.iterdir()}
    result = run(crashed)
    assert result.text == expected
    assert "write-ahead log" in result.stderr
    assert {path: path.read_bytes() for path in crashed.iterdir()} == before


def test_a_damaged_database_gives_its_sound_pages(run, cdr, expected, tmp_path):
    padded = [message._replace(data=message.data + bytes(5000)) for message in cdr]  # overflows
    file = next(bags.write_rosbag2(tmp_path / "a", padded).glob("*.db3"))
    database = sqlite3.connect(file)
    (root,) = database.execute(
        "SELECT rootpage FROM sqlite_master WHERE name='messages'"
    ).fetchone()
    database.close()
    with file.open("r+b") as stream:
        stream.seek((root - 1) * 4096)
        stream.write(bytes(4096))
    result = run(file)
    assert result.text == expected
    assert "damaged" in result.stderr


def chunk_offsets(file):
    with file.open("rb") as stream:
        summary = mcap.reader.make_reader(stream).get_summary()
    return [index.chunk_start_offset for index in summary.chunk_indexes]


def patch(file, offset, replacement):
    with file.open("r+b") as stream:
        stream.seek(offset)
        stream.write(replacement)


@pytest.mark.parametrize("compression", ["NONE", "ZSTD"])
def test_a_damaged_chunk_is_left_out(run, data, expected, tmp_path, compression):
    file = write("mcap", tmp_path, data, compression=compression)
    offset = chunk_offsets(file)[3]
    patch(file, offset + 2000, b"\x55\xaa")
    result = run(file)
    assert f"the record at byte {offset} is damaged" in result.stderr
    assert "of the 2400 messages on the topics in use could not be read" in result.stderr
    assert 0.85 * len(expected) < len(result.text) < len(expected)


def test_a_bag_that_holds_everything_twice(run, cdr, expected, tmp_path):
    result = run(bags.write_mcap(tmp_path / "a.mcap", cdr + cdr))
    assert "two stretches of /imu overlap in record time" in result.stderr
    assert len(result.text) == len(expected)


def test_limits(run, data, cdr, tmp_path):
    file = write("mcap", tmp_path, data, compression="ZSTD")
    patch(file, chunk_offsets(file)[0] + 25, struct.pack("<Q", 2**40))
    assert "the limit is 512 MiB" in run(file, status=1).stderr

    bomb = cdr[0]._replace(data=zstandard.compress(bytes(2**24 + 1)))
    file = bags.write_mcap(tmp_path / "message.mcap", [bomb, *cdr])
    assert "on /imu is larger than the limit of 16 MiB" in run(file, status=1).stderr

    file = bags.write_mcap(tmp_path / "name.mcap", [cdr[0]._replace(topic="x" * 2000)])
    assert "limit of 1024 bytes" in run(file, status=1).stderr


def test_a_view_in_place_of_the_messages_is_not_run(run, cdr, tmp_path):
    file = next(bags.write_rosbag2(tmp_path / "a", cdr[:3]).glob("*.db3"))
    database = sqlite3.connect(file)
    database.executescript(
        "DROP TABLE topics; CREATE VIEW topics AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL "
        "SELECT i FROM n) SELECT i id, i name, i type, i serialization_format FROM n WHERE i = 0"
    )
    database.close()
    assert "not a rosbag2 database" in run(file, status=1).stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        (b"", "the file is empty"),
        (b"t,wx,wy,wz\n", "not an MCAP file"),
        (b"version https://git-lfs", "git lfs pull"),
        (b"#ROSBAG V1.2\n", "rosbag fix"),
    ],
)
def test_what_is_no_bag(run, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "a.bag").write_bytes(content)
    assert cause in run(tmp_path / "a.bag", status=1).stderr


def test_other_encodings_are_listed_but_not_taken(run, cdr, tmp_path):
    file = bags.write_mcap(tmp_path / "a.mcap", cdr[:3], encoding="json")
    assert "/imu (sensor_msgs/msg/Imu as json)" in run(file, status=1).stderr
