"""Makes a wheel that links Debian's libraries into one that carries them, with their licences and a true tag."""
import argparse
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

# The C and C++ runtimes, which every Linux with glibc has, and of which a process must have only one.
RUNTIME = re.compile(r"(libc|libm|libdl|libpthread|librt|libstdc\+\+|libgcc_s|ld-linux[\w-]*)\.so\.\d+")
NOTICE = """\
bluecap's source is under the MIT licence, in ../LICENSE. This wheel also has code from the Debian packages below,
whose terms are in this folder. FFTW is one of them, so the wheel as a whole is under version 3 of the GNU General
Public License, in common-licenses/GPL-3, or any later one. The libraries in bluecap/lib are Debian's own but for their
names and search paths, and can be replaced. `apt-get source NAME=VERSION` gives the source of each package.

"""


def output_of(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def is_elf(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def libraries_of(binary: Path) -> dict[str, Path]:
    """All that it loads, directly or not, but for the runtimes."""
    found = dict(re.findall(r"^\t(\S+) => (.+?)(?: \(0x\w+\))?$", output_of("ldd", binary), re.MULTILINE))
    for name, place in found.items():
        if place == "not found":
            sys.exit(f"{binary.name} needs {name}, which is not installed")
        if name.startswith("libmpi"):
            sys.exit(f"{binary.name} links MPI, which a wheel cannot carry; build it with -DBLUECAP_MPI=OFF")
    return {name: Path(place).resolve() for name, place in found.items() if not RUNTIME.fullmatch(name)}


def private_name(name: str, library: Path) -> str:
    """The loader tells libraries apart by name, so under this one it is never taken for another package's copy."""
    return name.replace(".so", f"-bluecap-{hashlib.sha256(library.read_bytes()).hexdigest()[:8]}.so", 1)


def carry_libraries(package: Path) -> list[Path]:
    """Copies them into the package's lib/, leads every binary there, and returns the originals."""
    binaries = [path for path in package.rglob("*") if is_elf(path)]
    libraries = {name: path for binary in binaries for name, path in libraries_of(binary).items()}
    names = {name: private_name(name, path) for name, path in libraries.items()}
    folder = package / "lib"
    for name, path in libraries.items():
        binaries.append(Path(shutil.copy(path, folder / names[name])))
        output_of("patchelf", "--set-soname", names[name], binaries[-1])
    for binary in binaries:
        needed = output_of("patchelf", "--print-needed", binary).split()
        renaming = [word for name in needed if name in names for word in ("--replace-needed", name, names[name])]
        if renaming:
            output_of("patchelf", *renaming, binary)
        # An RPATH, unlike a RUNPATH, comes before LD_LIBRARY_PATH, where another bluecap's modules may be.
        places = (f"$ORIGIN/{os.path.relpath(place, binary.parent)}" for place in (folder, folder / "bluecap"))
        output_of("patchelf", "--force-rpath", "--set-rpath", ":".join(places), binary)
    return list(libraries.values())


def headers_of(build: Path) -> set[Path]:
    """The system's headers that were compiled. They name the libraries that are templates or linked statically."""
    inputs = output_of("ninja", "-C", build, "-t", "inputs", "bluecap_cli", "bluecap_python").splitlines()
    deps = output_of("ninja", "-C", build, "-t", "deps", *(name for name in inputs if name.endswith((".o", ".gch"))))
    return {Path(name).resolve() for name in re.findall(r"^ +(/usr/include/.+)$", deps, re.MULTILINE)}


def packages_of(files: Iterable[Path]) -> list[str]:
    """The Debian packages that own them. dpkg knows some files of /usr/lib by their older names in /lib."""
    names = {str(file): (str(file), str(file).removeprefix("/usr")) for file in files}
    search = ["dpkg-query", "--search", *(name for pair in names.values() for name in pair)]
    lines = subprocess.run(search, capture_output=True, text=True).stdout
    owners = {name: package for package, name in re.findall(r"^([^\s:,]+)\S*(?:, \S+)*: (/.+)$", lines, re.MULTILINE)}
    for file, pair in names.items():
        if not any(name in owners for name in pair):
            sys.exit(f"{file} is not from a Debian package, so its licence is unknown")
    return sorted(set(owners.values()))


def carry_licences(packages: list[str], folder: Path) -> None:
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")  # to which the packages' files refer
    sources = set()
    for package in packages:
        show = ["dpkg-query", "--show", "--showformat=${source:Package}=${source:Version}\n", package]
        sources.add(output_of(*show).split()[0])
        shutil.copy(f"/usr/share/doc/{package}/copyright", folder / f"{package}.txt")
    (folder / "README").write_text(NOTICE + "".join(f"{source}\n" for source in sorted(sources)))


def platform_tag() -> str:
    """The libraries are this system's, so they may use all of its glibc, and of the C++ runtime of the same age."""
    return f"manylinux_{platform.libc_ver()[1].replace('.', '_')}_{platform.machine()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path)
    parser.add_argument("build", type=Path, help="the CMake build folder that it came from")
    parser.add_argument("destination", type=Path, help="a folder")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        shutil.unpack_archive(arguments.wheel, scratch, "zip")
        package, (metadata,) = Path(scratch) / "bluecap", Path(scratch).glob("*.dist-info")
        (package / "bin/bluecap").chmod(0o755)  # which unpacking has lost
        libraries = carry_libraries(package)
        carry_licences(packages_of({*libraries, *headers_of(arguments.build)}), metadata / "licenses")
        description = (metadata / "WHEEL").read_text()
        (metadata / "WHEEL").write_text(re.sub(r"(?m)^(Tag: .*-)linux_\w+$", rf"\g<1>{platform_tag()}", description))
        arguments.destination.mkdir(parents=True, exist_ok=True)
        print(output_of(sys.executable, "-m", "wheel", "pack", "--dest-dir", arguments.destination, scratch), end="")


if __name__ == "__main__":
    main()
