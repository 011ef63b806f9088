"""Make the portable Windows bundle: one zip with Python, the libraries and a voice.

    python scripts/windows/make_bundle.py python-3.12.10-embed-amd64.zip VOICE.db -o ttsselect.zip

It runs on any system, in an environment with the `dev` extra.
"""

import argparse
import importlib.metadata
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from ttsselect import TtsselectError, Voice
from ttsselect.errors import describe_os_error
from ttsselect.files import whole_file

ROOT = Path(__file__).resolve().parents[2]
OWN_FILES = Path(__file__).resolve().with_name("bundle")
SITE_PACKAGES = "python/Lib/site-packages"
# The bundle never loads these, and Explorer is slow to unpack many files.
UNUSED = (
    "bin",
    "jieba/lac_small",
    "numba/**/tests",
    "opencc/clib/bin",
    "opencc/clib/lib",
    "scipy/**/tests",
    "sklearn/**/tests",
)
LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|CMU-ARCTIC", re.IGNORECASE)
LICENSED_IN_OUR_NOTES = {"jieba"}  # its package has no licence file


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("python", type=Path, help="python.org's embeddable package, 64-bit")
    parser.add_argument("voice", type=Path, help="from `ttsselect export VOICE --compact`")
    parser.add_argument("-o", "--output", type=Path, default=Path("ttsselect-windows.zip"))
    args = parser.parse_args()
    try:
        make_bundle(args.python, args.voice, args.output)
    except TtsselectError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(describe_os_error(error))
    print(args.output)


def make_bundle(python_zip: Path, voice: Path, output: Path) -> None:
    """The zip holds one folder, named ttsselect."""
    with whole_file(output) as file, tempfile.TemporaryDirectory() as scratch:
        bundle = Path(scratch, "ttsselect")
        voice_credit = add_voice(voice, bundle / "data")
        install_python(python_zip, bundle)
        libraries = library_credits(bundle)
        for source in filter(Path.is_file, OWN_FILES.iterdir()):
            text = source.read_text("utf-8")
            text = text.replace("{voice}", voice_credit).replace("{libraries}", libraries)
            # cmd misreads a script with Unix line ends, and would take a byte-order mark for text.
            encoding = "utf-8-sig" if source.suffix == ".txt" else "utf-8"
            folder = bundle / "python" if source.suffix == ".py" else bundle
            (folder / source.name).write_text(text, encoding, newline="\r\n")
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for path in sorted(filter(Path.is_file, bundle.rglob("*"))):
                archive.write(path, path.relative_to(scratch))


def add_voice(path: Path, data_folder: Path) -> str:
    """Install it as the default, and return its credit."""
    with Voice.open(path.absolute()) as voice:
        facts = voice.info()
    if not (facts["credit"] and facts["licence"]):
        print(
            f"warning: {path} lacks a credit or a licence; before you hand the bundle on, "
            "build the voice with --credit and --licence",
            file=sys.stderr,
        )
    (data_folder / "voices").mkdir(parents=True)
    shutil.copyfile(path, data_folder / "voices" / f"{path.stem}.db")
    (data_folder / "default-voice").write_text(f"{path.stem}\n", "utf-8")
    credit, licence = facts["credit"] or "not given", facts["licence"] or "not given"
    return f"data/voices/{path.stem}.db\n  Credit: {credit}\n  Licence: {licence}"


def install_python(python_zip: Path, bundle: Path) -> None:
    """Python, ttsselect and all that it needs."""
    version = unpack_python(python_zip, bundle / "python")
    site_packages = bundle / SITE_PACKAGES
    with tempfile.TemporaryDirectory() as source:
        # From a copy, since setuptools would add whatever an earlier build left in ./build.
        for name in ("setup.cfg", "pyproject.toml", "README.md", "LICENSE", "NOTICE"):
            shutil.copy(ROOT / name, source)
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "ttsselect", Path(source, "ttsselect"), ignore=ignored)
        # Unlike pip, uv judges environment markers by the system that it installs for.
        command = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--link-mode=copy"]
        command += ["--python-platform=x86_64-pc-windows-msvc", f"--python-version={version}"]
        command += ["--only-binary=:all:", "--no-binary=jieba", "--no-binary=ttsselect"]
        if subprocess.run([*command, f"--target={site_packages}", f"{source}[server]"]).returncode:
            raise TtsselectError(f"cannot install the libraries for Python {version}; see above")
    for pattern in UNUSED:
        for folder in list(site_packages.glob(pattern)):
            shutil.rmtree(folder, ignore_errors=True)
    # numba needs the C++ runtime, which neither it, Python nor a new Windows brings.
    shutil.copy(site_packages / "sklearn" / ".libs" / "msvcp140.dll", bundle / "python")


def unpack_python(python_zip: Path, folder: Path) -> str:
    """Return its version, such as 3.12."""
    wrong_file = TtsselectError(
        f'{python_zip} is not Python\'s "Windows embeddable package (64-bit)"; '
        "get that from python.org, in version 3.11 or later"
    )
    folder.mkdir(parents=True)
    try:
        with zipfile.ZipFile(python_zip) as archive:
            for member in archive.infolist():
                if not member.is_dir():
                    (folder / Path(member.filename).name).write_bytes(archive.read(member))
    except zipfile.BadZipFile:
        raise wrong_file from None
    search_path = next(folder.glob("python3*._pth"), None)
    if search_path is None or not is_x86_64(folder / "python.exe"):
        raise wrong_file
    minor = int(search_path.stem.removeprefix("python3"))
    if minor < 11:
        raise wrong_file
    # Without `import site`, so that no package of the user's own Python can take the place of ours.
    search_path.write_text(f"python3{minor}.zip\n.\nLib/site-packages\n", "ascii")
    return f"3.{minor}"


def is_x86_64(program: Path) -> bool:
    """By the signature and machine type in its PE header."""
    return program.is_file() and b"PE\0\0\x64\x86" in program.read_bytes()[:1024]


def library_credits(bundle: Path) -> str:
    """Each library's version, licence files and source. One without a licence is an error."""
    found = importlib.metadata.distributions(path=[str(bundle / SITE_PACKAGES)])
    lines = []
    for library in sorted(found, key=lambda library: library.name.lower()):
        files = [file for file in library.files or () if file.suffix != ".py"]
        licences = [file for file in files if LICENCE_FILE.search(file.name)]
        licences = [file for file in licences if file.locate().is_file()]
        if not licences and library.name not in LICENSED_IN_OUR_NOTES:
            raise TtsselectError(
                f"{library.name} has no licence file; add its terms to {OWN_FILES}/LICENCES.txt, "
                "and its name to LICENSED_IN_OUR_NOTES"
            )
        metadata = library.metadata
        addresses = [*metadata.get_all("Home-page", []), *metadata.get_all("Project-URL", [])]
        lines.append(f"{library.name} {library.version}")
        lines += [f"  {line}" for line in (*licences, *addresses)]
    return "\n".join(lines)


if __name__ == "__main__":
    main()
