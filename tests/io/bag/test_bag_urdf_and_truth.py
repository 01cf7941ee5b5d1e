"""A bag that holds all that a run needs: the sensors, the URDF and a truth."""

import bag_fixtures as logs
import bag_writing as bags
import numpy as np
import pytest
from bag_fixtures import rows


def transform(t, topic, parent, child, position, wxyz=(1, 0, 0, 0)):
    one = {
        "header": bags.header(t) | {"frame_id": parent},
        "child_frame_id": child,
        "transform": {
            "translation": bags.named("xyz", position),
            "rotation": bags.named("wxyz", wxyz),
        },
    }
    return bags.Message(t, topic, "tf2_msgs/msg/TFMessage", {"transforms": [one]})


@pytest.fixture(scope="module")
def bag(data, tmp_path_factory):
    truth = logs.table(data, "truth")
    urdf = {"data": (data / "go1_trot/robot.urdf").read_text()}
    more = [
        bags.Message(truth.t[0], "/robot_description", "std_msgs/msg/String", urdf),
        transform(truth.t[0], "/tf_static", "world", "room", (1, 0, 0), (0, 0, 0, 1)),
    ]
    for t, (x, y, z, w, i, j, k, *_) in rows(truth):
        more.append(bags.pose(t, "Odometry", (x, y, z), (w, i, j, k))._replace(topic="/mocap"))
        # The room is half a turn from the world.
        more.append(transform(t, "/tf", "room", "trunk", (1 - x, -y, z), (k, j, -i, -w)))
    stored = bags.serialize(logs.in_time_order(*logs.go1_messages(data).values(), more))
    return bags.write_mcap(tmp_path_factory.mktemp("whole") / "walk.mcap", stored)


def test_the_urdf_comes_from_the_bag(footing, data, bag, tmp_path):
    footing("init", data / "go1_trot/robot.urdf", "-o", tmp_path / "file.yaml")
    footing("init", bag, "-o", tmp_path / "bag.yaml")
    expected = footing("run", bag, "-c", tmp_path / "file.yaml")
    assert "the URDF is" not in expected.stderr
    for options in ([], ["-c", tmp_path / "bag.yaml"]):
        done = footing("run", bag, *options)
        assert done.stdout == expected.stdout
        assert "walk.mcap:/robot_description" in done.stderr


@pytest.mark.parametrize("choice", ["", ":/mocap", ":world,trunk"])
def test_eval_takes_poses_from_a_topic_or_tf(footing, data, bag, choice):
    table = footing("eval", data / "go1_trot/truth.csv", f"{bag}{choice}", "--skip", 0).stdout
    errors = {line.split()[0]: float(line.split()[1]) for line in table.splitlines()}
    # The file's velocity is a smoother derivative of the same positions.
    speed = np.linalg.norm(logs.table(data, "truth").values[:, 7:], axis=1)
    assert errors.pop("velocity") < 0.2 * np.sqrt(np.mean(speed**2))
    assert max(errors.values()) < 1e-5


def test_a_wrong_choice_lists_the_right_ones(footing, data, bag):
    for choice, right in ((":/vicon", "  /mocap"), (":world,base", "  room,trunk")):
        assert (
            right in footing("eval", data / "go1_trot/truth.csv", f"{bag}{choice}", status=1).stderr
        )


@pytest.mark.parametrize("options", [[], ["--truth", "world,trunk"]])
def test_the_report_has_errors(footing, bag, tmp_path, options):
    done = footing("run", bag, "--report", tmp_path / "r.html", *options)
    assert f"the truth is {bag}:" in done.stderr
    assert "rpe_angle" in (tmp_path / "r.html").read_text()
