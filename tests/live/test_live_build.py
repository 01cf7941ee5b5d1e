"""What CMake says about a Cyclone DDS that the node cannot use."""

import subprocess
from pathlib import Path

import pytest

LIVE = Path(__file__).resolve().parents[2] / "src" / "live"


def configure(folder, version, wanted="ON"):
    """Configures src/live alone, on a system that has only this version, or none."""
    if version:
        package = folder / "system/lib/cmake/CycloneDDS"
        package.mkdir(parents=True)
        (package / "CycloneDDSConfig.cmake").touch()
        (package / "CycloneDDSConfigVersion.cmake").write_text(f"set(PACKAGE_VERSION {version})")
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.16)\nproject(probe NONE)\n"
        f'set(CMAKE_FIND_ROOT_PATH "{folder}/system")\nset(CMAKE_PREFIX_PATH /)\n'
        f'set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)\nadd_subdirectory("{LIVE}" live)\n'
    )
    command = ["cmake", "-G", "Ninja", "-S", folder, "-B", folder / "b", f"-DFOOTING_LIVE={wanted}"]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("version", ["0.7.0", "11.0.1"])
def test_another_version_fails_the_build(tmp_path, version):
    done = configure(tmp_path, version)
    assert done.returncode != 0
    assert version in done.stderr and "-DFOOTING_LIVE=OFF" in done.stderr


@pytest.mark.parametrize(("version", "wanted"), [(None, "ON"), ("11.0.1", "OFF")])
def test_the_rest_builds_without_the_node(tmp_path, version, wanted):
    assert configure(tmp_path, version, wanted).returncode == 0
