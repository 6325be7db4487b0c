"""Small glTF files, made in memory."""
import base64
import json
import struct

import numpy as np

TRIANGLE = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0]], "f4")
COMPONENTS = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125, "float32": 5126}
TYPES = {1: "SCALAR", 3: "VEC3", 4: "VEC4", 16: "MAT4"}


class Gltf(dict):
    """The JSON of a file with one primitive, and its buffer."""

    def __init__(self, positions=TRIANGLE, **root):
        super().__init__(asset={"version": "2.0"}, scenes=[{"nodes": [0]}], nodes=[{"mesh": 0}])
        self.update(accessors=[], bufferViews=[], **root)
        self.data = b""
        self.primitive = {"attributes": {"POSITION": self.accessor(positions)}}
        self["meshes"] = [{"primitives": [self.primitive]}]

    def view(self, data):
        self.data += bytes(-len(self.data) % 4)
        self["bufferViews"].append({"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data)})
        self.data += data
        return len(self["bufferViews"]) - 1

    def accessor(self, values, dtype=None, **more):
        values = np.asarray(values, dtype).reshape(len(values), -1)
        kind = {"componentType": COMPONENTS[values.dtype.name], "type": TYPES[values.shape[1]]}
        self["accessors"].append({"bufferView": self.view(values.tobytes()), "count": len(values), **kind, **more})
        return len(self["accessors"]) - 1

    def text(self, uri=None):
        uri = uri or "data:application/octet-stream;base64," + base64.b64encode(self.data).decode()
        return json.dumps({**self, "buffers": [{"byteLength": len(self.data), "uri": uri}]}, ensure_ascii=False)

    def glb(self, padding=b"", counted=True):
        """The JSON is one byte short of a multiple of four, before its padding."""
        text = json.dumps({**self, "buffers": [{"byteLength": len(self.data)}]}).encode()
        text += b" " * ((3 - len(text)) % 4)
        chunks = struct.pack("<I4s", len(text) + counted * len(padding), b"JSON") + text + padding
        chunks += struct.pack("<I4s", len(self.data), b"BIN") + self.data
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
