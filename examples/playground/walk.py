"""Runs MuJoCo Playground's Go1, G1 and T1 policies on footing's estimate. See docs/mujoco.md."""

import argparse
from dataclasses import dataclass
from pathlib import Path

import footing
import mujoco
import numpy as np
from imperfect_sensors import Sensors
from policies import POLICY_STEPS, ROBOTS, STEP, Array, Policy, Robot, files_of, load_model

COMMAND_TIME = 5.0  # s for which each command holds
SETTLING = 1.0  # s at the start with no command, which are not scored

# Where a policy's velocity, angular rate and gravity come from, and the steps between readings.
SOURCES = {
    "true state": POLICY_STEPS,
    "footing, 500 Hz": 1,
    "footing, 50 Hz": POLICY_STEPS,
    "zero velocity": POLICY_STEPS,
}


@dataclass(frozen=True)
class Walk:
    """A row for each step of the policy. Motions are velocity, angular rate and gravity."""

    t: Array
    command: Array
    true_motion: Array
    seen_motion: Array
    fell: bool

    def errors(self) -> list[float]:
        """RMS: of the commanded velocity and turn, and of the velocity that the policy saw."""
        true = self.true_motion
        command_error = true[:, [0, 1, 5]] - self.command
        errors = command_error[:, :2], command_error[:, 2:], (self.seen_motion - true)[:, :3]
        return [float(np.sqrt((e[self.t > SETTLING] ** 2).sum(axis=1).mean())) for e in errors]


def true_motion(model: mujoco.MjModel, data: mujoco.MjData, site: int) -> Array:
    twist = np.empty(6)
    mujoco.mj_objectVelocity(model, data, mujoco.mjtObj.mjOBJ_SITE, site, twist, True)
    return np.concatenate([twist[3:], twist[:3], -data.site_xmat[site, 6:]])


def draw_commands(robot: Robot, seed: int, duration: float) -> Array:
    """One in eight is to stand."""
    rng, count = np.random.default_rng([seed, 0]), int(duration / COMMAND_TIME) + 1
    draws = rng.uniform(-1, 1, (count, 4))
    return np.asarray(draws[:, :3] * robot.top_command * (draws[:, 3:] > -0.75))


def walk(playground: Path, robot: Robot, source: str, seed: int, duration: float) -> Walk:
    scene, network = files_of(playground, robot)
    model = load_model(scene, robot)
    data, site = mujoco.MjData(model), model.site(robot.imu).id
    mujoco.mj_resetDataKeyframe(model, data, model.key(robot.keyframe).id)
    policy, sensors = Policy(network, robot, model), Sensors(seed, model.nu)
    commands, lowest = draw_commands(robot, seed, duration), data.qpos[2] / 2

    # The policies want the IMU's own velocity, so the IMU is also the base.
    config = footing.from_mujoco(model, base=robot.imu, imu=robot.imu)
    config["ground.level_soles"] = robot.level_soles
    estimator = footing.Estimator(config)

    rows, fell = [], False
    for step in range(round(duration / STEP)):
        mujoco.mj_step(model, data)
        sensors.feel(data.sensordata)
        t = step * STEP
        if step % SOURCES[source] == 0:
            reading = sensors.read()
            if source.startswith("footing"):
                estimator.add_joints(t, reading.q, reading.dq, reading.effort)
                estimator.add_imu(t, reading.gyro, reading.accel)
        if step % POLICY_STEPS != 0:
            continue
        true = seen = true_motion(model, data, site)
        if source.startswith("footing"):
            state = estimator.state
            seen = np.concatenate([state.v_WB_B, state.w_WB_B, state.gravity_B])
        elif source == "zero velocity":
            seen = np.concatenate([np.zeros(3), true[3:]])
        command = commands[int(t / COMMAND_TIME)] * (t > SETTLING)
        data.ctrl[:] = policy.act(t, seen, reading.q, reading.dq, command)
        rows.append((t, command, true, seen))
        if fell := bool(true[8] > -0.5 or data.qpos[2] < lowest):
            break
    t_, command, true, seen = (np.array(column) for column in zip(*rows, strict=True))
    return Walk(t_, command, true, seen, fell)


def print_rows(robot: str, walks: dict[str, list[Walk]]) -> None:
    """Errors are means over the seeds on which it stood, both there and on the true state."""
    for source, runs in walks.items():
        pairs = list(zip(runs, walks["true state"], strict=True))
        stood = [[run.errors(), true.errors()] for run, true in pairs if not run.fell | true.fell]
        cells = ["", "", ""]
        if stood:
            own, true = np.mean(stood, axis=0)
            cells = [f"{own[i]:.3f} ({own[i] / true[i]:.2f})" for i in (0, 1)] + [f"{own[2]:.3f}"]
        falls = f"{sum(run.fell for run in runs)} of {len(runs)}"
        own_falls = sum(run.fell and not true.fell for run, true in pairs)
        row = [robot.title(), source, falls, str(own_falls), *cells]
        print(f"| {' | '.join(row)} |", flush=True)


def plot(walks: dict[str, Walk], file: Path) -> None:
    from matplotlib.figure import Figure  # only here, since the table needs no Matplotlib

    figure = Figure(figsize=(9, 0.6 + 1.5 * len(walks)), layout="constrained")
    rows = figure.subplots(len(walks), sharex=True, squeeze=False)[:, 0]
    for axes, (robot, run) in zip(rows, walks.items(), strict=True):
        shown = run.t < 4 * COMMAND_TIME
        t = run.t[shown]
        axes.plot(t, run.command[shown, 0], "--", color="black", lw=1, label="command")
        axes.plot(t, run.true_motion[shown, 0], color="0.7", lw=3, label="truth")
        axes.plot(t, run.seen_motion[shown, 0], color="tab:orange", lw=0.9, label="footing")
        axes.set_ylabel(f"{robot.title()}, m/s")
        axes.margins(x=0)
    rows[0].set_title("Forward velocity, walking on the estimate", loc="left")
    rows[0].legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 0.98), frameon=False)
    rows[-1].set_xlabel("time, s")
    figure.savefig(file, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("playground", type=Path, help="a copy of github.com/google-deepmind/mujoco_playground")
    add("--robots", nargs="+", choices=ROBOTS, default=list(ROBOTS))
    add("--seeds", nargs="+", type=int, default=list(range(10)))
    add("--duration", type=float, default=60, help="of each run, in seconds")
    add("--plot", type=Path, help="an image of the first seed's runs at 500 Hz")
    args = parser.parse_args()
    if not args.duration > 2 * SETTLING or min(args.seeds) < 0:
        parser.error(f"--duration must be over {2 * SETTLING:g}, and no seed negative")
    for file in (file for name in args.robots for file in files_of(args.playground, ROBOTS[name])):
        if not file.is_file():
            parser.error(f"{file} is missing: give the top folder of Playground's repository")

    print(
        "| Robot | The policy sees | Falls | Of those, seeds that stand on the true state ", end=""
    )
    print("| Velocity off command, m/s (ratio) ", end="")
    print("| Turn off command, rad/s (ratio) | Error of the velocity seen, m/s |")
    print("|---|---|--:|--:|--:|--:|--:|")
    shown = {}
    for name in args.robots:
        walks = {
            source: [
                walk(args.playground, ROBOTS[name], source, seed, args.duration)
                for seed in args.seeds
            ]
            for source in SOURCES
        }
        print_rows(name, walks)
        shown[name] = walks["footing, 500 Hz"][0]
    if args.plot:
        plot(shown, args.plot)


if __name__ == "__main__":
    main()
