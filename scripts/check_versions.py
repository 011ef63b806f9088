"""Run tests in a fresh environment with the lowest, or the newest, of every dependency.

python scripts/check_versions.py lowest [PYTEST_ARGUMENT...]
python scripts/check_versions.py --python python3.14 newest [PYTEST_ARGUMENT...]

`lowest` installs exactly the lower bounds of setup.cfg, and is meant for the oldest Python that we
support. `newest` uses the newest python3.N on the PATH unless one is named.
"""

import argparse
import configparser
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
EXTRAS = ("plot", "server")
LINTERS = ("mypy", "ruff")


def requirements(*, lowest: bool) -> list[str]:
    """Those of the product and its extras, and then the tests' own, which are never lowered."""
    setup = configparser.RawConfigParser()
    setup.read(ROOT / "setup.cfg", "utf-8")
    extras = setup["options.extras_require"]
    lists = [setup["options"]["install_requires"], *(extras[name] for name in EXTRAS)]
    product = [line for listed in lists for line in listed.splitlines() if line]
    if unbounded := [line for line in product if ">=" not in line]:
        sys.exit(f"setup.cfg gives no lower bound for {', '.join(unbounded)}")
    tools = [name for name in extras["dev"].split() if name[0] != "%" and name not in LINTERS]
    return [line.replace(">=", "==", 1) if lowest else line for line in product] + tools


def newest_python() -> str:
    """A name on the PATH may be only a version manager's stub, so each is tried."""
    names = {path.name for folder in os.get_exec_path() for path in Path(folder).glob("python3.*")}
    minors = [int(found[1]) for name in names if (found := re.fullmatch(r"python3\.(\d+)", name))]
    for minor in sorted(minors, reverse=True):
        if not subprocess.run([f"python3.{minor}", "-V"], capture_output=True).returncode:
            return f"python3.{minor}"
    return sys.executable


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", help="the interpreter to make the environment with")
    parser.add_argument("versions", choices=("lowest", "newest"))
    parser.add_argument("pytest_arguments", nargs=argparse.REMAINDER)
    args = parser.parse_args()
    lowest = args.versions == "lowest"
    python = args.python or (sys.executable if lowest else newest_python())
    if not shutil.which(python):
        parser.error(f"there is no program {python}")
    with tempfile.TemporaryDirectory(prefix="ttsselect-") as scratch:
        subprocess.run([python, "-m", "venv", f"{scratch}/venv"], check=True)
        installed = f"{scratch}/venv/{'Scripts' if sys.platform == 'win32' else 'bin'}/python"
        pip = [installed, "-m", "pip"]
        install = [*pip, "install", "--quiet", "--no-compile", "--editable", str(ROOT)]
        if subprocess.run([*install, *requirements(lowest=lowest)]).returncode:
            return 1
        subprocess.run([installed, "-V"], check=True)
        subprocess.run([*pip, "freeze", "--exclude-editable"], check=True)
        environment = os.environ | {"TTSSELECT_CACHE": f"{scratch}/cache"}
        command = [installed, "-m", "pytest", *args.pytest_arguments]
        return subprocess.run(command, cwd=ROOT, env=environment).returncode


if __name__ == "__main__":
    sys.exit(main())
