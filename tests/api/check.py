"""Fails if today's library breaks the API of a release in `releases.txt`, or does not compile its examples.

Each release is taken from git, and is built with today's lock file and target folder, so that no dependency is built
again. For the same reason, cargo is always asked for the whole workspace with its dev-dependencies, which `--examples`
does: the dependencies then have the features that they have for clippy.
"""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
from pathlib import Path

from surface import Surface
from syntax import Json

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
TARGET = (ROOT / os.environ.get("CARGO_TARGET_DIR", "target")).resolve()
LIBRARY = "model-runtime"
# What is public with no feature, or with only `server`, must not move behind another.
BUILDS = {
    "with all features": ["--workspace", "--lib", "--examples"],
    "with `server`": ["--package", LIBRARY, "--lib", "--no-default-features", "--features", "server"],
    "with no features": ["--package", LIBRARY, "--lib", "--no-default-features"],
}


def cargo(workspace: Path, *arguments: str, **environment: str) -> str:
    environment = {**os.environ, "CARGO_TARGET_DIR": str(TARGET), **environment}
    command = ["cargo", *arguments]
    return subprocess.run(command, cwd=workspace, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def empty_folder(name: str) -> Path:
    folder = TARGET / "releases" / name
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def write_workspace_files(workspace: Path, manifest: Path) -> None:
    """Marks the packages' version with the folder's name, or cargo would mistake their builds for today's."""
    text, count = re.subn(r'(?m)^(version = "[^"]+)"', rf'\1+{workspace.name}"', manifest.read_text(), count=1)
    if count != 1:
        raise ValueError(f"{manifest} has no version")
    (workspace / "Cargo.toml").write_text(text)
    shutil.copy(ROOT / "Cargo.lock", workspace)


def released_commits(listing: str) -> list[str]:
    """Stops at once if there is nothing to compare with, and not after the builds."""
    commits = [line for line in map(str.strip, listing.splitlines()) if line and not line.startswith("#")]
    if not commits:
        sys.exit("tests/api/releases.txt lists no release")
    for commit in commits:
        command = ["git", "cat-file", "-e", f"{commit}^{{commit}}"]
        found = subprocess.run(command, cwd=ROOT, check=False, capture_output=True, text=True)
        if found.returncode != 0:
            sys.exit(
                f"git cannot find the release {commit}: {found.stderr.strip()}\n"
                "This check needs a clone with its history. In a shallow one, run `git fetch --unshallow`."
            )
    return commits


def unpack(commit: str) -> Path:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    release = empty_folder(commit)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(release, filter="data")
    write_workspace_files(release, release / "Cargo.toml")
    return release


def document(workspace: Path, selection: list[str]) -> Json:
    # cargo does not know of the JSON, and might leave that of another build in place.
    cargo(workspace, "clean", "--doc", "--quiet")
    cargo(workspace, "doc", "--no-deps", *selection, RUSTDOC=str(HERE / "rustdoc-json"))
    return json.loads((TARGET / "doc" / f"{LIBRARY.replace('-', '_')}.json").read_bytes())


def features(workspace: Path) -> set[str]:
    """Each of the library's features, and each other one that it turns on."""
    table: dict[str, list[str]] = tomllib.loads((workspace / LIBRARY / "Cargo.toml").read_text())["features"]
    implied = {f"`{other}` in the feature `{name}`" for name in table for other in table[name] if other in table}
    return {f"the feature `{name}`" for name in table} | implied


def api_breaks(release: Path, today: dict[str, Json]) -> list[str]:
    breaks = dict.fromkeys(f"{feature} is gone" for feature in sorted(features(release) - features(ROOT)))
    for build, selection in BUILDS.items():
        released = Surface(document(release, selection))
        found = Surface(today[build], released).breaks_since(released)
        print(f"{release.name} {build}: {len(released.promises)} promises, {len(found)} broken", flush=True)
        breaks.update(dict.fromkeys(found))
    return list(breaks)


def compile_examples(release: Path) -> None:
    """Checks today's workspace with the release's examples in place of today's."""
    workspace = empty_folder(f"examples-of-{release.name}")
    write_workspace_files(workspace, ROOT / "Cargo.toml")
    examples = sorted(path.name for path in (release / "examples").iterdir())
    shutil.copytree(release / "examples", workspace / "examples")
    for path in [*ROOT.iterdir(), *(ROOT / "examples").iterdir()]:
        link = workspace / path.relative_to(ROOT)
        if not link.exists() and path.name not in (".git", "target"):
            link.symlink_to(path)

    programs = [f"--bin={name}" for name in examples if (release / "examples" / name / "src/main.rs").exists()]
    output = cargo(workspace, "check", "--workspace", "--examples", *programs, "--message-format=json-render-diagnostics")
    checked = {Path(it["manifest_path"]) for it in map(json.loads, output.splitlines()) if "manifest_path" in it}
    for name in examples:
        if workspace / "examples" / name / "Cargo.toml" not in checked:
            raise ValueError(f"the example `{name}` was not compiled, since no program among the examples uses it")
    print(f"{release.name}: its examples compile: {', '.join(examples)}", flush=True)


def main() -> int:
    commits = released_commits((HERE / "releases.txt").read_text())
    today = {build: document(ROOT, [*selection, "--locked"]) for build, selection in BUILDS.items()}
    for release in map(unpack, commits):
        if breaks := api_breaks(release, today):
            print(f"These changes break programs written against {release.name}:", *breaks, sep="\n  ", file=sys.stderr)
            return 1
        compile_examples(release)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except subprocess.CalledProcessError as error:
        sys.exit(str(error))
