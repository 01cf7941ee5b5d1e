"""What named sources would measure of a simulated quadruped, from its truth."""

import xml.etree.ElementTree as ET

import numpy as np
import yaml
from scipy.spatial.transform import Rotation
from support import logs

# The sensor on the base, and the truth's world in the map.
P_BS, R_BS = np.array([0.2, -0.1, 0.15]), Rotation.from_euler("xyz", [0.3, -0.2, 1.0])
P_MT, R_MT = np.array([40.0, -25.0, 3.0]), Rotation.from_euler("z", 2.0)
ORIGIN = [47.0, 8.0, 400.0]


class Walk:
    """Ten seconds without a camera. The arrays are the sensor's, at 20 Hz."""

    def __init__(self, footing, folder):
        footing("sim", "quadruped", "-o", folder, "--duration", 10, "--rate", 200)
        (folder / "vo.tum").unlink()
        self.folder = folder
        truth = logs.read(folder / "truth.csv")
        R_TB = Rotation.from_quat(logs.columns(truth, "qx qy qz qw"))
        self.truth_t = truth["t"]
        self.p_MB = P_MT + R_MT.apply(logs.columns(truth, "px py pz"))
        self.R_MB = R_MT * R_TB
        p_MS, R_MS = self.p_MB + self.R_MB.apply(P_BS), self.R_MB * R_BS
        v_S = R_MS.inv().apply(np.gradient(p_MS, truth["t"], axis=0))
        rows = slice(10, -1, 10)
        self.t, self.p_MS, self.R_MS, self.v_S = truth["t"][rows], p_MS[rows], R_MS[rows], v_S[rows]

        imu = yaml.safe_load((folder / "robot.yaml").read_text())["robot.imu"]
        origin = ET.parse(next(folder.glob("*.urdf"))).find(f"joint/child[@link='{imu}']/../origin")
        p_BI, rpy = (np.array(origin.get(key).split(), float) for key in ("xyz", "rpy"))
        R_IB = Rotation.from_euler("xyz", rpy).inv()
        self.mount = {
            "xyz": R_IB.apply(P_BS - p_BI).tolist(),
            "rpy": (R_IB * R_BS).as_euler("xyz").tolist(),
        }

    def copy(self, folder, **sources):
        """Each source is its kind, or its settings."""
        logs.copy_log(self.folder, folder)
        settings = {
            name: self.mount | ({"kind": own} if isinstance(own, str) else own)
            for name, own in sources.items()
        }
        with (folder / "robot.yaml").open("a") as file:
            yaml.safe_dump({"sources": settings}, file)
        return folder

    def write(self, file, header, *values):
        table = np.column_stack([self.t, *values])
        if file.suffix == ".tum":
            np.savetxt(file, table)
        else:
            np.savetxt(file, table, delimiter=",", header="t," + header, comments="")

    def write_poses(self, file, p=None):
        self.write(file, "px,py,pz,qx,qy,qz,qw", self.p_MS if p is None else p, self.R_MS.as_quat())

    def geodetic(self):
        """By the ellipsoid's two radii at ORIGIN, which is good to a millimetre this near it."""
        latitude, altitude = np.radians(ORIGIN[0]), ORIGIN[2]
        w = np.sqrt(1 - 0.00669438 * np.sin(latitude) ** 2)
        north, east = 6335439.327 / w**3 + altitude, (6378137 / w + altitude) * np.cos(latitude)
        x, y, z = self.p_MS.T
        return ORIGIN + np.column_stack([np.degrees(y / north), np.degrees(x / east), z])

    def assert_follows(self, t, p_MB, R_MB):
        """The last three seconds of a map pose, with a row for each IMU sample."""
        np.testing.assert_allclose(t[-600:], self.truth_t[-600:], atol=1e-6)
        assert np.abs(p_MB[-600:] - self.p_MB[-600:]).max() < 0.03
        assert (R_MB[-600:] * self.R_MB[-600:].inv()).magnitude().max() < 0.05

    def assert_file_follows(self, file):
        table = logs.read(file)
        q = logs.columns(table, "map_qx map_qy map_qz map_qw")[-600:]
        p = logs.columns(table, "map_px map_py map_pz")
        self.assert_follows(table["t"], p, Rotation.from_quat(q))
        return table
