"""Constraints on a recorded log."""


def test_the_ground_lowers_the_height_error_on_go1(footing, data, score, tmp_path):
    log = data / "go1_trot"
    footing("run", log, "--set", "ground.memory=false", "-o", tmp_path / "free.csv")
    footing("run", log, "--set", "constraints.ground=true", "-o", tmp_path / "ground.csv")
    # The height jumps when the robot gets up and its feet first find the floor.
    free = score(tmp_path / "free.csv", log / "truth.csv", skip=3)
    ground = score(tmp_path / "ground.csv", log / "truth.csv", skip=3)
    assert ground["height"] < 0.25 * free["height"]
    assert ground["velocity"] < 1.03 * free["velocity"]
