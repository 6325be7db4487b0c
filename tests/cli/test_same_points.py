"""A seed gives the points that release 1.0.0 gave, to the bit, for every method on every domain that it supports.

The digests are that release's. A change that means to give other points replaces the rows that it affects.
Rows with an expression, a gamma or the sphere also depend on the C library's `sin`, `exp` and `pow`.
"""
import hashlib

import h5py
import pytest

from program import RELEASED, run

SMALL = {
    "generate -n 64 --method ccvt --domain torus --dim 2": "bf8ae3993e78329e",
    "generate -n 64 --method ccvt --domain torus --dim 3": "52029e92adee5248",
    "generate -n 64 --method ccvt --domain box --dim 2": "4fc0a2a3892c5370",
    "generate -n 64 --method ccvt --domain box --dim 3": "6fe04fc1b703f5e6",
    "generate -n 64 --method ccvt --domain sphere": "e45fd3ecc29161f3",
    "generate -n 64 --method lloyd --domain torus --dim 2": "5c3f77d38b7ae1ad",
    "generate -n 64 --method lloyd --domain box --dim 2": "d606da562db45356",
    "generate -n 64 --method random --domain torus --dim 1": "d2c71c4fdf131e86",
    "generate -n 64 --method random --domain torus --dim 2": "babba85808cd3295",
    "generate -n 64 --method random --domain torus --dim 3": "b9f1cb3250c41450",
    "generate -n 64 --method random --domain box --dim 1": "d2c71c4fdf131e86",
    "generate -n 64 --method random --domain box --dim 2": "babba85808cd3295",
    "generate -n 64 --method random --domain box --dim 3": "b9f1cb3250c41450",
    "generate -n 64 --method random --domain sphere": "07394b752abf444a",
    "generate -n 64 --method grid --domain torus --dim 1": "4a641b0486b218ec",
    "generate -n 64 --method grid --domain torus --dim 2": "327f93409b1a56ef",
    "generate -n 64 --method grid --domain torus --dim 3": "ea0d41f761149fd2",
    "generate -n 64 --method grid --domain box --dim 1": "4a641b0486b218ec",
    "generate -n 64 --method grid --domain box --dim 2": "327f93409b1a56ef",
    "generate -n 64 --method grid --domain box --dim 3": "ea0d41f761149fd2",
    "generate -n 56 --method hex --domain torus --dim 2": "1ad4b3d944386f9f",
    "generate -n 56 --method hex --domain box --dim 2": "1ad4b3d944386f9f",
    "generate -n 64 --method jittered --domain torus --dim 1": "5b1ea6274d3abc9e",
    "generate -n 64 --method jittered --domain torus --dim 2": "40659ffced76e017",
    "generate -n 64 --method jittered --domain torus --dim 3": "6764a4045ed0c97f",
    "generate -n 64 --method jittered --domain box --dim 1": "5b1ea6274d3abc9e",
    "generate -n 64 --method jittered --domain box --dim 2": "40659ffced76e017",
    "generate -n 64 --method jittered --domain box --dim 3": "6764a4045ed0c97f",
    "generate -n 64 --method rank1 --domain torus --dim 2": "cab4f893b673bcaf",
    "generate -n 64 --method rank1 --domain box --dim 2": "cab4f893b673bcaf",
    "generate -n 64 --method halton --domain torus --dim 1": "41eb56b8403ceef2",
    "generate -n 64 --method halton --domain torus --dim 2": "a7c7d93c7f98db8f",
    "generate -n 64 --method halton --domain torus --dim 3": "6a6b72d1f6063880",
    "generate -n 64 --method halton --domain box --dim 1": "41eb56b8403ceef2",
    "generate -n 64 --method halton --domain box --dim 2": "a7c7d93c7f98db8f",
    "generate -n 64 --method halton --domain box --dim 3": "6a6b72d1f6063880",
    "generate -n 64 --method sobol --domain torus --dim 1": "41eb56b8403ceef2",
    "generate -n 64 --method sobol --domain torus --dim 2": "b21a165ef258dd76",
    "generate -n 64 --method sobol --domain torus --dim 3": "47eead3005d17247",
    "generate -n 64 --method sobol --domain box --dim 1": "41eb56b8403ceef2",
    "generate -n 64 --method sobol --domain box --dim 2": "b21a165ef258dd76",
    "generate -n 64 --method sobol --domain box --dim 3": "47eead3005d17247",
    "generate -n 64 --method darts --domain torus --dim 2": "2949af304dfd8be4",
    "generate -n 64 --method darts --domain box --dim 2": "17c43e20fd84d431",
    "generate -n 64 --method ccvt --density x^2": "316f7d0362dec95d",
    "generate -n 64 --method ccvt --density 1+x*y --domain torus": "c555806a89c3fe8f",
    "generate -n 64 --method ccvt --density x+z --dim 3": "8de24594f4f32de5",
    "generate -n 64 --method ccvt --density-image picture.png": "a4521d401eb902a8",
    "generate -n 64 --method lloyd --density x^2": "9818736e831aeea5",
    "generate -n 64 --method lloyd --density 1+x*y --domain torus": "a708e815dba81324",
    "generate -n 64 --method lloyd --density-image picture.png": "7613da19a9418db6",
    "generate -n 64 --method random --density x^2": "b44b74f4f471beb2",
    "generate -n 64 --method random --density 1+x*y --domain torus": "1c223aa652e3c8b6",
    "generate -n 64 --method random --density x+z --dim 3": "1ba9012fa32d5ba6",
    "generate -n 64 --method random --density-image picture.png": "2a1397b37399bcb9",
    "generate -n 64 --density x<0.25||x>0.75": "a0a3f48aa56b76da",
    "generate -n 64 --density-image picture.png --invert --gamma 2 --white 0.8": "e95d0f5843906ec5",
    "generate -n 64 --method rank1 --jitter 0.5": "42ba7b9a13044fce",
    "generate -n 1": "e6bef38b2d943a46",
    "generate -n 3": "745659411755b346",
    "generate -n 50 --sets 3 --seed 5": "3df00b5d10a27d82",
    "generate -n 50 --sets 3 --seed 5 --method darts": "42a3bb739c5ff932",
    "generate -n 64 --max-iterations 7": "bb6c79a60d7c2559",
    "generate -n 64 --samples-per-site 50": "815cf4f26e60a5f5",
    "generate -n 64 --moves pairs": "c453aa39d5a41459",
    "generate -n 64 --moves pairs --density x^2": "0ec9de206a210c46",
    "generate -n 64 --moves pairs --dim 3": "5f6f23ef21b3b13e",
    "generate -n 64 --moves pairs --domain sphere": "e29657e674ff354c",
    "generate --init start.txt": "2c920ca79dfcbbe6",
    "generate --init start.txt --density x^2": "0991b82bad95a134",
    "generate --init start.txt --rescale --domain box": "0f2a3858b87a1b10",
    "generate --init start.txt --method lloyd": "262b5bd8ef5225d0",
    "generate --init start-3d.txt --dim 3": "a151b9a5621d75e8",
    "generate --init start-sphere.txt --domain sphere": "642c7e502aadaaae",
    "generate -n 64 --init random": "9b4588f83b75d566",
    "generate -n 64 --init grid": "1b9389c0c77593a9",
    "generate -n 64 --init darts": "50e529b246ac72d0",
    "generate -n 64 --init lloyd": "d2fa24e9405804ca",
    "generate -n 64 --init rank1 --jitter 0.3": "65c52c9e1b3bfb49",
    "generate -n 64 --init halton --method lloyd": "a56ceb23d9beb4a9",
    "stipple picture.png -n 64": "a4521d401eb902a8",
    "stipple picture.png -n 64 --method lloyd": "7613da19a9418db6",
    "stipple picture.png -n 64 --method random": "2a1397b37399bcb9",
    "stipple picture.png -n 64 --invert --gamma 1.5": "d58c412f53308bda",
    "envmap sky.pfm -n 64": "45147f01347fe9ea",
    "envmap sky.pfm -n 64 --moves pairs": "3f93c92f8bbe5354",
    "assign --sites sites.txt --samples samples.txt": "be8ffdc3ecacb672",
    "assign --sites sites.txt --samples samples.txt --domain torus": "8a985c16852144ab",
    "assign --sites sites-3d.txt --samples samples-3d.txt": "e214532655ead46f",
}

# These are large enough for several ranks to share the work.
SHARED = {
    "generate -n 3000 --samples-per-site 32": "35f1670e1c6e34dd",
    "generate -n 3000 --samples-per-site 32 --density x^2": "ec601d22e8e2ffa0",
    "generate -n 3000 --samples-per-site 32 --dim 3": "bd13b556507dd77a",
    "generate -n 3000 --samples-per-site 32 --domain sphere": "daead361e79cdac5",
    "generate -n 3000 --samples-per-site 32 --init darts": "beee1efd982e9358",
    "generate -n 1000 --method lloyd --max-iterations 20": "9366ab3378b3ed1c",
    "generate -n 1000 --method lloyd --max-iterations 20 --density x^2": "6a2b4f3958cce9a6",
    "generate -n 1000 --method darts": "5eea3d36af506bd7",
    "stipple picture.png -n 2000 --samples-per-site 32": "2fbbfea4afb98062",
    "envmap sky.pfm -n 2000 --samples-per-site 32": "9d48e7490098ad0c",
    "assign --sites sites.txt --samples samples.txt --capacities capacities.txt": "ec8810fc781360e1",
}


def digest(folder, line, ranks=0):
    run(*line.split(), "-o", folder / "a.h5", ranks=ranks, cwd=RELEASED / "inputs")
    with h5py.File(folder / "a.h5") as file:
        arrays = [file[name][()] for name in ("points", "assignment") if name in file]
    return hashlib.sha256(b"".join(array.astype("<f8").tobytes() for array in arrays)).hexdigest()[:16]


@pytest.mark.parametrize("line", SMALL)
def test_alone(tmp_path, line):
    assert digest(tmp_path, line) == SMALL[line]


@pytest.mark.parametrize("ranks", [0, 3])
@pytest.mark.parametrize("line", SHARED)
def test_alone_and_on_ranks(tmp_path, line, ranks):
    assert digest(tmp_path, line, ranks) == SHARED[line]
