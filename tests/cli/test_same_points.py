"""A seed's points are the same to the bit within a minor version. These are the digests of the box, the torus
and the sphere, for the methods that need no FFT.

A change that means to give other points raises the minor version, and replaces the rows that it affects.
Rows with an expression, a gamma or the sphere also depend on the C library's `sin`, `exp` and `pow`.
"""
import hashlib

import h5py
import pytest

from program import RELEASED, run

SMALL = {
    "generate -n 64 --method ccvt --domain torus --dim 2": "7067aff5e44076ad",
    "generate -n 64 --method ccvt --domain torus --dim 3": "3061f5dc2a4b5527",
    "generate -n 64 --method ccvt --domain box --dim 2": "08175a34100e45dd",
    "generate -n 64 --method ccvt --domain box --dim 3": "4802a7684c67fae1",
    "generate -n 64 --method ccvt --domain sphere": "648d07aa31b259ff",
    "generate -n 64 --method lloyd --domain torus --dim 2": "56f88e812b723891",
    "generate -n 64 --method lloyd --domain box --dim 2": "98b4b07f3a2f8a64",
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
    "generate -n 64 --method ccvt --density x^2": "c4294aae9a46b711",
    "generate -n 64 --method ccvt --density 1+x*y --domain torus": "461af026adc3cda9",
    "generate -n 64 --method ccvt --density x+z --dim 3": "c354484b8979a4a4",
    "generate -n 64 --method ccvt --density-image picture.png": "1225a7604c9a6778",
    "generate -n 64 --method lloyd --density x^2": "38ad17e7f49e7c0b",
    "generate -n 64 --method lloyd --density 1+x*y --domain torus": "928e578179f2ffa3",
    "generate -n 64 --method lloyd --density-image picture.png": "691fa1ba44d0f230",
    "generate -n 64 --method random --density x^2": "b44b74f4f471beb2",
    "generate -n 64 --method random --density 1+x*y --domain torus": "1c223aa652e3c8b6",
    "generate -n 64 --method random --density x+z --dim 3": "1ba9012fa32d5ba6",
    "generate -n 64 --method random --density-image picture.png": "2a1397b37399bcb9",
    "generate -n 64 --density x<0.25||x>0.75": "19cc56c8bbeefb1c",
    "generate -n 64 --density-image picture.png --invert --gamma 2 --white 0.8": "864832967af413a2",
    "generate -n 64 --method rank1 --jitter 0.5": "42ba7b9a13044fce",
    "generate -n 1": "9fc6cef96cade8c5",
    "generate -n 3": "0fe2e31847f1ce1d",
    "generate -n 50 --sets 3 --seed 5": "4f3b05877c5ada2c",
    "generate -n 50 --sets 3 --seed 5 --method darts": "42a3bb739c5ff932",
    "generate -n 64 --max-iterations 7": "6b687860d148c3e5",
    "generate -n 64 --samples-per-site 50": "297f1a9a72a7cb35",
    "generate -n 64 --moves pairs": "50806cc53cd83a5f",
    "generate -n 64 --moves pairs --density x^2": "527699cb15a2eaba",
    "generate -n 64 --moves pairs --dim 3": "d36cf1e74916168d",
    "generate -n 64 --moves pairs --domain sphere": "fec81514d9dbddc8",
    "generate --init start.txt": "06dc76b56d5ce2c0",
    "generate --init start.txt --density x^2": "b75624800880138f",
    "generate --init start.txt --rescale --domain box": "9015b30784f1018b",
    "generate --init start.txt --method lloyd": "4b4cb6f163718cb0",
    "generate --init start-3d.txt --dim 3": "b3fb7a05e0162d4c",
    "generate --init start-sphere.txt --domain sphere": "da8f558c126cdc63",
    "generate -n 64 --init random": "c7a56bf5120e23f4",
    "generate -n 64 --init grid": "3712c06e777d4d00",
    "generate -n 64 --init darts": "34647970851e5342",
    "generate -n 64 --init lloyd": "dba5a6ced269f4cf",
    "generate -n 64 --init rank1 --jitter 0.3": "eb36cc2392702052",
    "generate -n 64 --init halton --method lloyd": "a2fb3c275f8b481f",
    "stipple picture.png -n 64": "1225a7604c9a6778",
    "stipple picture.png -n 64 --method lloyd": "691fa1ba44d0f230",
    "stipple picture.png -n 64 --method random": "2a1397b37399bcb9",
    "stipple picture.png -n 64 --invert --gamma 1.5": "8c0792a9723bb9cf",
    "envmap sky.pfm -n 64": "e3a456bc8b1e3e1d",
    "envmap sky.pfm -n 64 --moves pairs": "468038b2778a5030",
    "assign --sites sites.txt --samples samples.txt": "be8ffdc3ecacb672",
    "assign --sites sites.txt --samples samples.txt --domain torus": "8a985c16852144ab",
    "assign --sites sites-3d.txt --samples samples-3d.txt": "e214532655ead46f",
}

# These are large enough for several ranks to share the work.
SHARED = {
    "generate -n 3000 --samples-per-site 32": "4e16fde9ab8ce7ce",
    "generate -n 3000 --samples-per-site 32 --density x^2": "234cb8660e31cda3",
    "generate -n 3000 --samples-per-site 32 --dim 3": "706afd94384ce6c2",
    "generate -n 3000 --samples-per-site 32 --domain sphere": "58ada0eae9255f47",
    "generate -n 3000 --samples-per-site 32 --init darts": "6bb74f7cc2dfa53c",
    "generate -n 3000 --samples-per-site 64": "9a1e43ced54359b4",
    "generate -n 3000 --samples-per-site 64 --density x^2": "7d3f0dcc2b3ddb35",
    "generate -n 3000 --samples-per-site 48 --dim 3": "83366ca4c88001ab",
    "generate -n 1000 --method lloyd --max-iterations 20": "ecfe97dc6c2c29a1",
    "generate -n 1000 --method lloyd --max-iterations 20 --density x^2": "99ec9c899290de58",
    "generate -n 1000 --method darts": "5eea3d36af506bd7",
    "stipple picture.png -n 2000 --samples-per-site 32": "c2c351e9b6864c88",
    "envmap sky.pfm -n 2000 --samples-per-site 32": "89f2cd771ce8947f",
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
