"""What `footing init` makes of real and made-up URDFs."""

import re

import pytest
import yaml

UNITREE_FEET = ["FL_foot", "FR_foot", "RL_foot", "RR_foot"]
G1_FEET = ["left_ankle_roll_link", "right_ankle_roll_link"]
SOLES = ["l_sole", "r_sole"]

# URDF: preset, base, IMU, feet, foot radius, and whether it has several IMUs.
ROBOTS = {
    "go1_trot/robot.urdf": ("go1", "trunk", "imu_link", UNITREE_FEET, 0.02, False),
    "urdf/a1.urdf": ("a1", "trunk", "imu_link", UNITREE_FEET, 0.02, False),
    "urdf/go2_description.urdf": ("go2", "base", "imu", UNITREE_FEET, 0.022, False),
    "urdf/g1_29dof_rev_1_0.urdf": ("g1", "pelvis", "imu_in_pelvis", G1_FEET, 0, True),
    "cassie_sim/robot.urdf": ("cassie", "pelvis", "imu", ["left_foot", "right_foot"], 0, False),
    "icub_walk/robot.urdf": ("icub", "root_link", "root_link_imu_frame", SOLES, 0, True),
    "icub3_sim/robot.urdf": (None, "root_link", "imu", SOLES, 0, True),
}


def init(footing, *arguments):
    """The structure that it found, and the settings that it doubts."""
    done = footing("init", *arguments)
    robot = yaml.safe_load(done.stdout)["robot"]
    doubts = re.findall(r"^check robot\.(\w+):", done.stderr, re.MULTILINE)
    assert done.stdout.count("# CHECK:") == len(doubts)
    return [robot[key] for key in ("base", "imu", "feet", "foot_radius")], doubts


def made_up(folder, *limbs):
    """A URDF with a link 'body'. Each limb is a list of links, of which '=name' is fixed."""
    text = "<robot name='r'><link name='body'/>"
    for limb in limbs:
        parent = "body"
        for entry in limb:
            name = entry.lstrip("=")
            kind = "continuous" if name == entry else "fixed"
            text += f"""<link name='{name}'/><joint name='{name}_joint' type='{kind}'>
                <parent link='{parent}'/><child link='{name}'/><origin xyz='0 0 -0.2'/></joint>"""
            parent = name
    (folder / "robot.urdf").write_text(text + "</robot>")
    return folder / "robot.urdf"


@pytest.mark.parametrize("urdf", ROBOTS)
def test_real_robots_with_and_without_their_preset(footing, data, urdf):
    preset, *structure, several_imus = ROBOTS[urdf]
    assert init(footing, data / urdf) == (structure, ["imu"] if several_imus else [])
    if preset:
        assert init(footing, data / urdf, "--preset", preset) == (structure, [])


def test_a_preset_says_where_the_urdf_differs_and_refuses_another_robot(footing, data):
    structure, doubts = init(footing, data / "icub3_sim/robot.urdf", "--preset", "icub")
    assert (structure[1], doubts) == ("imu", ["imu"])
    refused = footing("init", data / "urdf/a1.urdf", "--preset", "g1", status=1)
    assert "has 4 feet" in refused.stderr


@pytest.mark.parametrize("kind", ["quadruped", "biped", "hopper"])
def test_simulated_robots(footing, tmp_path, kind):
    footing("sim", kind, "-o", tmp_path, "--duration", 0.1)
    config = yaml.safe_load((tmp_path / "robot.yaml").read_text())
    structure, _ = init(footing, tmp_path / "robot.urdf")
    assert structure == ["base", "imu", config["robot.feet"], config.get("robot.foot_radius", 0)]


def test_without_telling_names_it_takes_the_lowest_limbs_and_says_so(footing, tmp_path):
    urdf = made_up(tmp_path, ["a1", "a2", "=a3"], ["b1", "b2", "=b3"], ["tail"])
    assert init(footing, urdf) == (
        ["body", "body", ["a3", "b3"], 0],
        ["feet", "foot_radius", "imu"],
    )


def test_it_says_when_a_leg_ends_at_its_knee_or_there_are_no_legs(footing, tmp_path):
    assert "Add a fixed link" in footing("init", made_up(tmp_path, ["thigh", "shin"])).stderr
    assert "No link looks like a foot" in footing("init", made_up(tmp_path, ["=imu"])).stderr


def test_wheels_and_their_radius(footing, tmp_path):
    urdf = made_up(tmp_path, ["l_hip", "l_calf", "l_foot"], ["r_hip", "r_calf", "r_foot"])
    assert init(footing, urdf) == (
        ["body", "body", ["l_foot", "r_foot"], 0],
        ["foot_radius", "imu"],
    )
    tyre = """<collision><origin xyz='0.04 0 0' rpy='0 1.5708 0'/>
        <geometry><cylinder radius='0.086' length='0.05'/></geometry></collision></link>"""
    urdf.write_text(re.sub(r"(<link name='._foot')/>", rf"\1>{tyre}", urdf.read_text()))
    assert init(footing, urdf) == (["body", "body", ["l_foot", "r_foot"], 0.086], ["imu"])
    assert yaml.safe_load(footing("init", urdf).stdout)["robot"]["foot_shape"] == "wheel"


def test_wheels_below_ankles(footing, data):
    structure, doubts = init(footing, data / "stacks/wheels.urdf")
    assert (structure[2], doubts) == ([f"wheel_{i}" for i in (1, 2, 3, 4)], ["foot_radius"])


def test_names_in_any_style_stay_text(footing, tmp_path):
    urdf = made_up(tmp_path, ["l", "=LFoot"], ["r", '=toe: #1, "R"'], ["=bodyIMU"], ["=footprint"])
    assert init(footing, urdf)[0] == ["body", "bodyIMU", ["LFoot", 'toe: #1, "R"'], 0]


def test_the_file_finds_its_urdf_and_is_never_replaced(footing, tmp_path):
    urdf = made_up(tmp_path, ["leg", "=foot"])
    (tmp_path / "elsewhere").mkdir()
    for file, path in (("robot.yaml", "robot.urdf"), ("elsewhere/robot.yaml", str(urdf))):
        footing("init", "robot.urdf", "-o", file, cwd=tmp_path)
        assert yaml.safe_load((tmp_path / file).read_text())["robot"]["urdf"] == path
    (tmp_path / "robot.yaml").write_text("# mine\n")
    footing("init", urdf, "-o", tmp_path / "robot.yaml", status=1)
    assert (tmp_path / "robot.yaml").read_text() == "# mine\n"
