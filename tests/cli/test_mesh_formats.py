"""Meshes as other tools export them, against the triangles that their formats define."""
import base64
import json
import struct
from pathlib import Path

import h5py
import numpy as np
import pytest

from gltf import TRIANGLE, Gltf
from program import refusal, told

pytestmark = pytest.mark.sanitized

WORK = ("generate", "--method", "random", "-n", 5, "-o", "a.h5", "--mesh")
SQUARE = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]], "f4")
QUARTER_TURN = [0, 0, 0.5**0.5, 0.5**0.5]  # about z
TURNED = np.array([[0, 0, 0], [0, 1, 0], [-1, 0, 0]])


def save(content, name):
    content = content.text() if isinstance(content, Gltf) else content
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def read(content, name="a.gltf", warning=""):
    """The corners of each triangle."""
    warnings = told(*WORK, save(content, name))[1]
    assert warning in warnings if warning else not warnings
    with h5py.File("a.h5") as file:
        return file["mesh/vertices"][:][file["mesh/triangles"][:]]


def expect(content, triangles, **options):
    np.testing.assert_allclose(read(content, **options), np.array(triangles, float), atol=1e-6)


def refused(content, name="a.gltf"):
    return refusal(*WORK, save(content, name))


def test_obj_continued_lines_and_short_faces():
    vertices = "v 0 0 0\nmtllib C:\\models\\\nv 1 0\\\n0\nv 0 1 0\nv 1 1 0\n"
    for face in ("f 1//1 2//1 4//1\\\n 3//1\n", "f\\\r\n1 2 \\\r\n4\\\r\n3\r\n"):
        expect(vertices + face, SQUARE[[[0, 1, 3], [0, 3, 2]], :], name="a.obj")
    expect(vertices + "f 1 2\nf 1 2 3\nf 1\n", [TRIANGLE], name="a.obj", warning="face 1 has fewer than three corners")
    off = "OFF\n3 2 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n2 0 1\n"
    expect(off, [TRIANGLE], name="a.off", warning="face 2 has fewer than three corners")


def test_ply_strips_restart_and_keep_their_fronts():
    header = "ply\nformat {} 1.0\nelement vertex 4\n" + "".join(f"property float {axis}\n" for axis in "xyz")
    header += "element tristrips 1\nproperty list int int vertex_indices\nend_header\n"
    strips = [9, 0, 1, 2, 3, -1, 1, 1, 2, 3]
    text = header.format("ascii") + " ".join(map(str, [*SQUARE.ravel(), *strips]))
    binary = header.format("binary_little_endian").encode() + SQUARE.tobytes() + np.int32(strips).tobytes()
    for content in (text, binary):
        expect(content, SQUARE[[[0, 1, 2], [2, 1, 3], [2, 1, 3]], :], name="a.ply")


def test_binary_stl_whose_length_is_not_as_stated():
    def stl(count, facets, tail=b""):
        facet = struct.pack("<12fH", 0, 0, 1, *TRIANGLE.ravel(), 0)
        return struct.pack("<80sI", b"solid", count) + facet * facets + tail

    for tail in (b"", b"\r\n", bytes(378)):
        expect(stl(1, 1, tail), [TRIANGLE], name="a.stl")
    expect(stl(0, 2), [TRIANGLE] * 2, name="a.stl", warning="says 0 triangles")
    expect(stl(1, 2), [TRIANGLE], name="a.stl", warning="50 bytes after")
    assert "truncated" in refused(stl(3, 2), "a.stl")


def test_gltf_nodes_and_scenes():
    nodes = [
        {"mesh": 0, "translation": [0, 0, 9]},
        {"mesh": 0, "children": [2, 3], "translation": [6700000.125, 0, 0], "name": "same"},
        {"mesh": 0, "rotation": QUARTER_TURN, "scale": [2, 2, 2], "name": "same"},
        {"mesh": 0, "matrix": [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 3, 1]},
    ]
    file = Gltf(nodes=nodes, scenes=[{"nodes": [0]}, {"nodes": [1]}])
    expect(file, [TRIANGLE + (0, 0, 9)], warning="no default")
    file["scene"] = 1
    mirrored = TRIANGLE * (-1, 1, 1) + (0, 0, 3)
    np.testing.assert_allclose(read(file) - (6700000.125, 0, 0), [TRIANGLE, 2 * TURNED, mirrored], atol=1e-6)
    nodes[1]["extensions"] = {"KHR_node_visibility": {"visible": False}}
    del file["scene"], file["scenes"]
    expect(file, [TRIANGLE + (0, 0, 9)], warning="no scene")


def test_a_mirrored_face_keeps_its_front_and_the_order_of_its_corners():
    name = save(Gltf(nodes=[{"mesh": 0, "scale": [1, 1, -1]}]), "a.gltf")
    told(*WORK, name, "-o", "a.csv", ranks=2)
    told("generate", "--method", "random", "-n", 9, "--keep", "a.h5", "-o", "b.csv")
    told("generate", "--method", "random", "-n", 9, "--mesh", "a.h5", "-o", "c.csv")
    for table in (np.loadtxt(f"{stem}.csv", delimiter=",", skiprows=1) for stem in "abc"):
        np.testing.assert_allclose(table[:, 7:] @ TRIANGLE, table[:, :3], atol=1e-12)
        assert (table[:, 3:6] == (0, 0, -1)).all()


def test_gltf_strips_fans_and_lines():
    file = Gltf(SQUARE)
    primitives = file["meshes"][0]["primitives"]
    primitives[:] = [{**file.primitive, "mode": mode} for mode in (5, 1, 6)]
    primitives[2]["indices"] = file.accessor([0, 1, 3, 2], "u1")
    primitives.append({**file.primitive, "indices": file.accessor([3, 0, 1], "u4")})
    expect(file, SQUARE[[[0, 1, 2], [1, 3, 2], [1, 3, 0], [3, 2, 0], [3, 0, 1]], :], warning="points and lines")


@pytest.mark.parametrize("dtype, unit", [("i1", -128), ("u1", 255), ("i2", 32767), ("u2", 65535)])
def test_gltf_quantized_positions_with_a_stride(dtype, unit):
    stored = np.column_stack([TRIANGLE * unit, [7] * 3]).astype(dtype)
    file = Gltf(stored, extensionsRequired=["KHR_mesh_quantization"])
    file["bufferViews"][0]["byteStride"] = stored.strides[0]
    file["accessors"][0]["type"] = "VEC3"
    expect(file, [TRIANGLE * unit])
    file["accessors"][0]["normalized"] = True
    expect(file, [TRIANGLE * np.sign(unit)])


def test_gltf_morph_weights_and_sparse_accessors():
    file = Gltf()
    sparse = {
        "count": 1,
        "indices": {"bufferView": file.view(b"\2"), "componentType": 5121},
        "values": {"bufferView": file.view(np.float32([0, 4, 0]).tobytes())},
    }
    file["accessors"].append({"componentType": 5126, "type": "VEC3", "count": 3, "sparse": sparse})
    file.primitive["targets"] = [{"POSITION": 1}, {}, {"POSITION": file.accessor([[0, 0, 5]] * 3, "f4")}]
    expect(file, [TRIANGLE])
    file["meshes"][0]["weights"] = [0.5, 1, 1]
    expect(file, [TRIANGLE * (1, 3, 1) + (0, 0, 5)])
    file["nodes"][0]["weights"] = [0, 0, -1]
    file["accessors"][0]["sparse"] = sparse
    expect(file, [TRIANGLE * (1, 4, 1) - (0, 0, 5)])


def test_gltf_joints_take_the_place_of_their_nodes_transform():
    nodes = [{"mesh": 0, "skin": 0, "scale": [-7, 7, 7]}, {"translation": [0, 0, 5], "children": [2]}]
    file = Gltf(nodes=[*nodes, {"translation": [10, 0, 0]}], scenes=[{"nodes": [0, 1]}])
    binds = np.tile(np.eye(4).ravel(), (2, 1))
    binds[1, 12] = -5
    file["skins"] = [{"joints": [1, 2], "inverseBindMatrices": file.accessor(binds, "f4")}]
    for joint, weights in enumerate([(255, 0, 204), (0, 255, 51)]):
        file.primitive["attributes"] |= {
            f"JOINTS_{joint}": file.accessor([[joint, 9, 9, 9]] * 3, "u1"),
            f"WEIGHTS_{joint}": file.accessor([[weight, 0, 0, 0] for weight in weights], "u1", normalized=True),
        }
    expect(file, [[[0, 0, 5], [6, 0, 5], [1, 1, 5]]])


def test_gltf_instances_lie_within_their_node():
    file = Gltf(extensionsRequired=["EXT_mesh_gpu_instancing"])
    attributes = {
        "TRANSLATION": file.accessor([[10, 0, 0], [20, 0, 0]], "f4"),
        "ROTATION": file.accessor([[0, 0, 90, 90], [0, 0, 0, 127]], "i1", normalized=True),
        "SCALE": file.accessor([[1, 1, 1], [1, 1, -1]], "f4"),
    }
    file["nodes"][0] |= {"scale": [2, 2, 2], "extensions": {"EXT_mesh_gpu_instancing": {"attributes": attributes}}}
    expect(file, [2 * (TURNED + (10, 0, 0)), 2 * (TRIANGLE + (20, 0, 0))])


def test_gltf_with_draco():
    # Draco's encoder made this of the two triangles below.
    data = base64.b64decode(
        "RFJBQ08CAgEBAAAABAIAAgAAAR//AREB/wAAAQAJAwAAAgEBAQADAwEwARADACiCmAQAAAAA/wAAAAAAAAAAAAAAAAAAAAAAgD8I"
    )
    file = Gltf(extensionsRequired=["KHR_draco_mesh_compression"])
    file["accessors"] = [{"componentType": 5126, "type": "VEC3", "count": 4}]
    compression = {"bufferView": file.view(data), "attributes": {"POSITION": 0}}
    file.primitive["extensions"] = {"KHR_draco_mesh_compression": compression}
    corners = sorted(sorted(triangle) for triangle in read(file).round(5).tolist())
    assert corners == [[[0, 0, 0], [0, 1, 1], [1, 1, 0]], [[0, 0, 0], [1, 0, 0], [1, 1, 0]]]
    file["bufferViews"][1]["byteLength"] = 20
    assert "Draco data is damaged" in refused(file)


def test_gltf_containers_and_encodings():
    file = Gltf(extensionsRequired=["KHR_lights_punctual", "KHR_texture_basisu", "KHR_materials_unlit"], extras="é")
    for content in (file.glb(), file.glb(b" "), file.glb(b"\0"), file.glb(b" ", counted=False)):
        expect(content, [TRIANGLE], name="a.glb")
    assert "truncated" in refused(file.glb()[:-4], "a.glb")
    for encoding in ("utf-8-sig", "utf-16", "latin-1"):
        expect(file.text().encode(encoding), [TRIANGLE])
    Path("folder").mkdir()
    Path("folder/my modèle.bin").write_bytes(file.data)
    for uri in ("my%20mod%C3%A8le.bin", "my modèle.bin"):
        expect(file.text(uri), [TRIANGLE], name="folder/a.gltf")
    assert "'other.bin' is missing" in refused(file.text("other.bin"))


def test_gltf_1():
    new = json.loads(Gltf().text())
    old = {
        "asset": {"version": "1.0"},
        "scene": "s",
        "scenes": {"s": {"nodes": ["n"]}},
        "nodes": {"n": {"meshes": ["m"], "translation": [0, 0, 2]}},
        "meshes": {"m": {"primitives": [{"attributes": {"POSITION": "a"}}]}},
        "accessors": {"a": new["accessors"][0] | {"bufferView": "v", "byteStride": 12}},
        "bufferViews": {"v": new["bufferViews"][0] | {"buffer": "b"}},
        "buffers": {"b": new["buffers"][0]},
    }
    expect(json.dumps(old), [TRIANGLE + (0, 0, 2)])


def chain(length, children=1):
    return [{"children": [i + 1] * children} for i in range(length - 1)] + [{"mesh": 0}]


def test_gltf_limits():
    expect(Gltf(nodes=chain(1024)), [TRIANGLE])
    for length in (1025, 50_000):
        assert "limit of 1024 levels" in refused(Gltf(nodes=chain(length)))
    assert "cycle" in refused(Gltf(nodes=[{"children": [1]}, {"mesh": 0, "children": [0]}]))
    assert "triangles, past the limit" in refused(Gltf(nodes=chain(60, children=2)))
    assert "limit of 256 levels" in refused(Gltf(extras="@").text().replace('"@"', "[" * 200_000 + "]" * 200_000))
    expect(Gltf(extras='"' + "[" * 300), [TRIANGLE])


def test_a_bad_gltf_is_refused_with_its_cause():
    for name in ("EXT_meshopt_compression", "ACME_subdivision"):
        assert name in refused(Gltf(extensionsRequired=[name]))
    assert "meshes[3]" in refused(Gltf(nodes=[{"mesh": 3}]))
    assert "'scale' has 2 numbers" in refused(Gltf(nodes=[{"mesh": 0, "scale": [1, 1]}]))
    assert "truncated" in refused(Gltf().text()[:-30])
    file = Gltf()
    file["accessors"][0]["count"] = 10**9
    assert "past the end" in refused(file)
    del file["accessors"][0]["bufferView"]
    assert "no buffer view" in refused(file)
