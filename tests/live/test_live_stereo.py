"""Images from rclpy, through the node's own stereo odometry, into the estimate."""

import time

import numpy as np
import pytest
from live_rig import ERROR, WARNING, assert_replay_gives, columns, read_table
from matplotlib.image import imread
from scipy.ndimage import gaussian_filter

IMAGES = [
    "--set",
    "live.left_image=/left/image_rect",
    "--set",
    "live.right_image=/right/image_rect",
]
MILLISECOND = 10**6


def start_camera(rig, with_info):
    peer = rig.peer("ros")
    peer.advertise("/imu", "imu")
    for side in ("left", "right"):
        peer.advertise(f"/{side}/image_rect", "image")
        if with_info:
            peer.advertise(f"/{side}/camera_info", "camera_info")
    peer.connect()
    return peer


def images(t, left, right, encoding="mono8"):
    return [
        (f"/{side}/image_rect", t, pixels.shape[1], encoding, pixels.tobytes(), pixels.shape[0])
        for side, pixels in (("left", left), ("right", right))
    ]


def test_a_camera_calibrated_by_camera_info_follows_a_wall(rig, footing, tmp_path):
    # A wall 2 m away: a pixel is 1 cm on it, and the baseline of 12 cm is 12 pixels.
    width, height, focal, baseline = 256, 192, 200.0, 12
    noise = np.random.default_rng(1).normal(size=(height, 2 * width))
    texture = gaussian_filter(noise, 1) + 2 * gaussian_filter(noise, 3)
    wall = np.clip(128 + 50 * texture / texture.std(), 0, 255).astype(np.uint8)

    def info(side, shift):
        K = [[focal, 0, width / 2], [0, focal, height / 2], [0, 0, 1]]
        P = np.column_stack([K, [-focal * shift / 100, 0, 0]])
        matrices = {
            "k": np.ravel(K).tolist(),
            "r": np.eye(3).ravel().tolist(),
            "p": P.ravel().tolist(),
        }
        size = {"width": width, "height": height}
        return (f"/{side}/camera_info", size | matrices | {"distortion_model": "plumb_bob"})

    def view(t, x):
        return images(t, wall[:, x : x + width], wall[:, x + baseline : x + baseline + width])

    # The camera looks along the IMU's x axis, and both glide to the right at 0.2 m/s.
    mount = "vision.camera_in_imu.rpy=[-1.5707963, 0, -1.5707963]"
    node = rig.node(*IMAGES, "--set", mount, "--record", tmp_path / "log")
    peer = start_camera(rig, with_info=True)
    peer.send_until_heard(view(MILLISECOND, 0))
    peer.send(view(2 * MILLISECOND, 0))
    assert peer.diagnosis("stereo odometry", "CameraInfo")[0] == WARNING
    peer.send_until_heard([info("left", 0), info("right", baseline)])
    for frame in range(1, 240):
        stamps = [(50 * frame + 5 * i) * MILLISECOND for i in range(10)]
        peer.play([(t, [("/imu", t, [0.0, 0.0, 0.0, 0.0, 0.0, 9.81])]) for t in stamps])
        peer.send(view(stamps[0], frame))
        time.sleep(0.02)
        # Only vision can tell this motion from rest.
        if np.allclose(peer.odometry()[-1]["velocity"], [0, -0.2, 0], atol=0.02):
            break
    else:
        pytest.fail(f"the velocity stayed at {peer.odometry()[-1]['velocity']}\n{node.said()}")

    dark = np.zeros((height, width), np.uint8)
    peer.send(images(20_000 * MILLISECOND, dark, dark))
    assert peer.diagnosis("stereo odometry", "lost: dark")[0] == WARNING
    peer.send(images(20_050 * MILLISECOND, dark, dark, "bayer_rggb8"))
    assert peer.diagnosis("stereo odometry", "bayer_rggb8")[0] == ERROR
    estimates = peer.odometry()
    node.stop()

    assert_replay_gives(footing, tmp_path / "log", estimates)


def test_real_images_with_a_calibration_file(rig, data, tmp_path):
    folder = data / "euroc_mh01_stereo"
    node = rig.node(*IMAGES, "--set", f"stereo.calibration={folder}", "--record", tmp_path / "log")
    peer = start_camera(rig, with_info=False)
    for left in sorted((folder / "mav0/cam0/data").iterdir())[:30]:
        t = int(left.stem)
        pair = [imread(file) for file in (left, folder / "mav0/cam1/data" / left.name)]
        pair = [np.round(255 * one).astype(np.uint8) if one.max() <= 1 else one for one in pair]
        peer.play([(t, [("/imu", t, [0.0, 0.0, 0.0, 9.81, 0.0, 0.0]), *images(t, *pair)])])
    peer.wait_for_count("stereo odometry", "poses", 3)
    node.stop()

    poses = read_table(tmp_path / "log/poses.csv")
    truth = np.loadtxt(folder / "groundtruth_imu.tum")
    true = np.column_stack([np.interp(poses["t"], truth[:, 0], truth[:, i]) for i in (1, 2, 3)])
    seen = columns(poses, ["px", "py", "pz"])
    distances = [np.linalg.norm(path - path[0], axis=1) for path in (seen, true)]
    assert distances[1].max() > 0.05
    np.testing.assert_allclose(*distances, atol=0.02)  # the camera sits 7 cm from the IMU
    assert "camera_in_imu" in (tmp_path / "log/robot.yaml").read_text()
