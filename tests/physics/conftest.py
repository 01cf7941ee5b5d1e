"""Makes the built package and the MuJoCo examples importable."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "build" / "python"))
sys.path[1:1] = [str(ROOT / "examples" / folder) for folder in ("physics", "playground")]
