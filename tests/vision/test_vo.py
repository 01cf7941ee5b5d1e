"""`footing vo`, and `footing run` on images: a drawn wall, and EuRoC where it is at hand."""

import shutil

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter
from scipy.spatial.transform import Rotation, Slerp

# A wall 2 m ahead of a pair with a baseline of 0.1 m: a pixel is 1 cm, and the disparity is 10.
WIDTH, HEIGHT, DISPARITY = 240, 160, 10
START, PERIOD = 1_700_000_000_000_000_001, 50_000_000
# The camera looks along the IMU's x, from 0.2 m ahead of it.
SENSOR = """T_BS: {{rows: 4, cols: 4, data: [0,0,1,0.2, -1,0,0,{y}, 0,-1,0,0, 0,0,0,1]}}
resolution: [240, 160]
intrinsics: [200, 200, 120, 80]
distortion_model: radial-tangential
distortion_coefficients: [0, 0, 0, 0]
"""


def wall(seed):
    noise = gaussian_filter(np.random.default_rng(seed).normal(size=(HEIGHT, 600)), 1.5)
    return np.clip(128 + 50 * noise / noise.std(), 0, 255).astype(np.uint8)


def write_log(folder, walls, suffix=".png", convert=Image.fromarray):
    """The camera slides to its right at 0.4 m/s, and sees walls[i] in frame i."""
    for index in range(2):
        camera = folder / "mav0" / f"cam{index}"
        (camera / "data").mkdir(parents=True)
        (camera / "sensor.yaml").write_text(SENSOR.format(y=-0.1 * index))
        rows = ["#timestamp [ns],filename"]
        for frame, seen in enumerate(walls):
            t, first = START + frame * PERIOD, 2 * frame + DISPARITY * index
            convert(seen[:, first : first + WIDTH]).save(camera / "data" / f"{t}{suffix}")
            rows.append(f"{t},{t}{suffix}")
        (camera / "data.csv").write_text("\n".join(rows) + "\n")
    rows = [f"{START + i * 5_000_000},0,0,0,0,0,9.81" for i in range(10 * len(walls))]
    (folder / "imu.csv").write_text("\n".join(["t_ns,wx,wy,wz,ax,ay,az", *rows]) + "\n")
    return folder


@pytest.fixture
def log(tmp_path):
    return write_log(tmp_path / "log", [wall(0)] * 8)


def poses(done):
    return np.loadtxt(done.stdout.splitlines(), ndmin=2)


def slide(frames, axis=(1, 0, 0)):
    return 0.02 * np.outer(frames, axis)


def estimate(footing, log, *options):
    lines = footing("run", log, "-o", "-", *options).stdout.splitlines()
    return np.genfromtxt(lines, delimiter=",", names=True)


def test_writes_camera_or_imu_poses(footing, log):
    camera = footing("vo", log)
    assert camera.stdout.startswith("1700000000.000000001 ")
    np.testing.assert_allclose(poses(camera)[:, 1:4], slide(range(8)), atol=1e-3)
    assert "xyz: [0.200000, 0.000000, 0.000000]" in camera.stderr
    imu = footing("vo", log / "mav0", "--frame", "imu")
    np.testing.assert_allclose(poses(imu)[:, 1:4], slide(range(8), (0, -1, 0)), atol=1e-3)


@pytest.mark.parametrize(
    ("suffix", "convert"),
    [
        (".jpg", lambda pixels: Image.fromarray(pixels).convert("RGB")),
        (".png", lambda pixels: Image.fromarray(pixels).convert("RGBA")),
        (".png", lambda pixels: Image.fromarray(pixels.astype(np.uint16) * 257)),
    ],
)
def test_reads_other_images_without_a_list(footing, tmp_path, suffix, convert):
    log = write_log(tmp_path, [wall(0)] * 4, suffix, convert)
    for table in log.glob("mav0/*/data.csv"):
        table.unlink()
    np.testing.assert_allclose(poses(footing("vo", log))[:, 1:4], slide(range(4)), atol=2e-3)


def test_leaves_out_an_image_without_a_partner(footing, log):
    table = log / "mav0/cam1/data.csv"
    rows = table.read_text().splitlines()
    table.write_text("\n".join(rows[:3] + rows[4:]) + "\n")
    done = footing("vo", log)
    np.testing.assert_allclose(poses(done)[:, 1:4], slide([0, 1, 3, 4, 5, 6, 7]), atol=1e-3)
    assert "1 image with no partner" in done.stderr


def test_a_new_map_is_a_gap_in_tum_and_does_not_jolt_the_estimate(footing, tmp_path):
    log = write_log(tmp_path, [wall(0)] * 30 + [wall(0) * 0] + [wall(1)] * 19)
    done = footing("vo", log)
    assert np.diff(poses(done)[:, 0]).max() > 0.5
    assert "too dark" in done.stderr
    assert "new map 1 time" in done.stderr
    (log / "saved.tum").write_text(done.stdout)
    (log / "mount.yaml").write_text(done.stderr.splitlines()[-1])
    saved = ["-c", log / "mount.yaml", "--set", f"vision.poses={log / 'saved.tum'}"]
    for options in ([], saved):
        rows = estimate(footing, log, *options)[200:]
        assert np.abs(rows["vy"] + 0.4).max() < 0.02


def test_run_holds_poses_back_by_the_latency(footing, log):
    def first_move(latency):
        rows = estimate(footing, log, "--set", f"vision.latency={latency}")
        return np.argmax(np.abs(rows["vy"]) > 0.05)

    assert (first_move(0), first_move(0.1)) == (10, 30)
    assert np.abs(estimate(footing, log, "--set", "log.ignore=[poses]")["vy"]).max() < 0.01


def test_run_prefers_a_logs_own_poses(footing, log):
    (log / "vo.tum").write_text("".join(f"{1.7e9 + i / 20} 0 0 0 0 0 0 1\n" for i in range(8)))
    assert np.abs(estimate(footing, log)["vy"]).max() < 0.01


def cut_short(file):
    file.write_bytes(file.read_bytes()[:2000])


def cut_jpeg(file):
    Image.open(file).save(file, "JPEG")
    cut_short(file)


def swap_cameras(file):
    left, right = (file.parents[2] / camera / "data" for camera in ("cam0", "cam1"))
    spare = left.rename(left.with_name("spare"))
    right.rename(left)
    spare.rename(right)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (cut_short, ".png: the image is damaged"),
        (cut_jpeg, ".png: the image is damaged"),
        (lambda file: file.write_text("text"), "neither a PNG nor a JPEG"),
        (lambda file: Image.new("L", (99, 77)).save(file), "it is 99 x 77"),
        (lambda file: file.unlink(), "data.csv:5: there is no image"),
        (lambda file: (file.parents[1] / "sensor.yaml").unlink(), "stereo.calibration"),
        (lambda file: shutil.rmtree(file.parents[1]), "holds no stereo images"),
        (swap_cameras, "not swapped"),
    ],
)
def test_bad_input_is_named_and_spares_the_output(footing, log, spoil, message):
    spoil(log / f"mav0/cam0/data/{START + 3 * PERIOD}.png")
    output = log / "old.tum"
    output.write_text("old")
    assert message in footing("vo", log, "-o", output, status=1).stderr
    assert output.read_text() == "old"


def aligned_rmse(tum, truth, first, keep_tilt=False):
    """Of position, with the two made to agree at the first row that is not before `first`."""
    tum = tum[(tum[:, 0] >= first) & (tum[:, 0] <= truth[-1, 0])]
    true = np.column_stack([np.interp(tum[:, 0], truth[:, 0], truth[:, k]) for k in (1, 2, 3)])
    start = Slerp(truth[:, 0], Rotation.from_quat(truth[:, 4:]))(tum[0, 0])
    turn = start * Rotation.from_quat(tum[0, 4:]).inv()
    if keep_tilt:  # gravity gives a fused estimate its own tilt, so that is judged, not aligned
        turn = Rotation.from_quat(turn.as_quat() * [0, 0, 1, 1])
    moved = turn.apply(tum[:, 1:4] - tum[0, 1:4])
    return np.sqrt(((moved - (true - true[0])) ** 2).sum(1).mean())


def test_euroc_is_within_ten_millimetres(footing, data):
    log = data / "euroc_mh01_stereo"
    tum = poses(footing("vo", log, "--frame", "imu"))
    assert len(tum) == 134
    assert aligned_rmse(tum, np.loadtxt(log / "groundtruth_imu.tum"), 0) < 0.010


def test_fused_with_the_imu_from_a_start_in_motion(footing, data, tmp_path):
    log = data / "euroc_mh01_stereo"
    first_image = int(min((log / "mav0/cam0/data").iterdir()).stem) / 1e9
    footing("run", log, "-o", tmp_path / "fused.tum")
    fused = np.loadtxt(tmp_path / "fused.tum")
    fused = fused[(fused[:, 0] >= first_image) & (fused[:, 0] <= first_image + 133 * 0.05)]
    assert aligned_rmse(fused, np.loadtxt(log / "groundtruth_imu.tum"), 0, keep_tilt=True) < 0.010
