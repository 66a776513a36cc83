"""Puts the self-contained program into the wheel, and tags the wheel with the platform that it runs on."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# .ci/glibc-check holds every native file to glibc 2.28. The others are the oldest systems that .NET 10 supports.
TAGS = {
    "linux-x64": "manylinux_2_28_x86_64",
    "linux-arm64": "manylinux_2_28_aarch64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
}

# It serves only LTTng's tracing, and links to a library that manylinux does not promise.
TRACER = "libcoreclrtraceptprovider.so"


class ProgramHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # Removed when the build's process ends, whether or not it succeeds.
        self._work = tempfile.TemporaryDirectory(prefix="lvcluster-wheel-")
        if version == "editable":
            return
        platform = self._dotnet("msbuild", "-getProperty:NETCoreSdkPortableRuntimeIdentifier").strip()
        if platform not in TAGS:
            raise RuntimeError(f"There is no wheel for {platform}, only for {', '.join(TAGS)}.")

        program = Path(self._work.name, "program")
        self._dotnet(
            "publish",
            *("--runtime", platform, "--self-contained", "--disable-build-servers", "-p:RunAnalyzers=false"),
            *("--artifacts-path", str(Path(self._work.name, "build")), "--output", str(program)),
        )
        (program / TRACER).unlink(missing_ok=True)
        build_data["force_include"][str(program)] = "lvcluster/program"
        build_data.update(pure_python=False, tag=f"py3-none-{TAGS[platform]}")

    def _dotnet(self, command: str, *options: str) -> str:
        dotnet = shutil.which("dotnet")
        if dotnet is None:
            raise RuntimeError("Building LVCluster needs the .NET 10 SDK, and there is no dotnet. Install it, or use a wheel.")
        arguments = [dotnet, command, "src/LVCluster.Cli", *options]
        done = subprocess.run(arguments, cwd=self.root, capture_output=True, text=True, errors="replace", check=False)
        if done.returncode != 0:
            raise RuntimeError(f"dotnet {command} failed:\n{done.stdout}{done.stderr}")
        return done.stdout
