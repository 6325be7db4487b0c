"""A recipe for Spack 1.0 and later. It builds the last commit of the git checkout that it lies in."""
from pathlib import Path

from spack_repo.builtin.build_systems.cmake import CMakePackage

from spack.package import depends_on, extends, license, variant, version

# For each of bluecap's modules: its variant's default, what it adds, and the package that it needs.
MODULES = {
    "cairo": (True, "Draw PNG and PDF files", "cairo+pdf"),
    "exr": (True, "Read OpenEXR", "openexr@3:"),
    "tiff": (True, "Read TIFF", "libtiff@4.5:"),
    "webp": (True, "Read WebP", "libwebp+libwebpdemux"),
    "heif": (False, "Read HEIC and AVIF, if libheif has their decoders", "libheif@1.12:"),
    "pixbuf": (False, "Read GIF and BMP", "gdk-pixbuf"),
    "svg": (False, "Read SVG", "librsvg@2.52:"),
    # Spack's package named draco is another library.
    "gltf": (False, "Read glTF; pkg-config must find Google's Draco outside Spack", None),
}


class Bluecap(CMakePackage):
    """Makes and measures blue-noise point sets, on a laptop or a cluster."""

    git = Path(__file__).resolve().parents[5].as_uri()

    license("MIT")

    version("main", branch="main")

    variant("mpi", default=True, description="Run on several ranks")
    variant("python", default=True, description="Build the Python package, and bring what `report` needs")
    # The loop's names become attributes of the class, so they must not be Spack's own, as `module` is.
    for _name, (_default, _description, _package) in MODULES.items():
        variant(_name, default=_default, description=_description)
        if _package is not None:
            depends_on(_package, when=f"+{_name}")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.22:", type="build")
    depends_on("pkgconfig", type="build")

    depends_on("boost@1.74:")
    depends_on("cli11")
    depends_on("eigen@3.4:5")
    depends_on("fftw@3")
    depends_on("fmt@9:12")
    depends_on("hdf5@1.10.7:2")
    depends_on("highway@1")
    depends_on("iconv")
    depends_on("jpeg")
    depends_on("libexif")
    depends_on("libpng")
    depends_on("muparser~wide_char")
    depends_on("geos@3.10:")
    depends_on("nlohmann-json@3")
    depends_on("random123")
    depends_on("spectra@1")
    depends_on("spectra@1.2:", when="^eigen@5:")
    depends_on("tbb")
    depends_on("tomlplusplus@3")
    depends_on("zlib-api")

    depends_on("mpi", when="+mpi")
    depends_on("boost+mpi+serialization", when="+mpi")
    depends_on("hdf5+mpi", when="+mpi")
    depends_on("hdf5~mpi", when="~mpi")
    depends_on("fftw~mpi", when="~mpi")

    extends("python", when="+python")
    depends_on("python@3.9:", when="+python", type=("build", "link", "run"))
    depends_on("py-pybind11@2.10:3", when="+python", type=("build", "link"))
    depends_on("py-numpy@1.21:", when="+python", type="run")
    depends_on("py-matplotlib@3.6:", when="+python", type="run")
    depends_on("py-h5py@3.5:", when="+python", type="run")
    depends_on("py-mpi4py@3:", when="+python+mpi", type="run")

    def cmake_args(self) -> list:
        python = self.spec.satisfies("+python")
        options = [
            self.define_from_variant("BLUECAP_MPI", "mpi"),
            self.define("BLUECAP_MODULES", [name for name in MODULES if self.spec.satisfies(f"+{name}")]),
            self.define("BLUECAP_STATIC_HDF5", False),
            self.define("BLUECAP_REQUIRE_PYTHON", python),
            self.define("CMAKE_DISABLE_FIND_PACKAGE_Python3", not python),
        ]
        if python:
            # `spack load` looks where a venv has its packages. Debian's own Python names another folder.
            options.append(self.define("BLUECAP_INSTALL_PYTHONDIR", self.spec["python-venv"].package.platlib))
        return options
