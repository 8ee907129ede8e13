#!/usr/bin/env python3
"""Have IfcOpenShell's bcf-client read our topics, and look through their cameras: check_bcf.py BINARY [SCHEMAS]

Rays from each camera meet the solids that IfcOpenShell makes of the sample frame. Of those that the viewpoint
leaves visible, some must reach the weld. With SCHEMAS, a folder of the XSD files of BCF 2.1,
each file is validated too.
"""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import numpy
import xmlschema
from bcf.v2.bcfxml import BcfXml

SAMPLES = Path(__file__).resolve().parent.parent / "samples"


def solids(path: Path) -> dict[str, Any]:
    """The triangles of each element, in metres."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shapes = ifcopenshell.geom.iterate(settings, ifcopenshell.open(path))
    return {
        own.guid: numpy.reshape(own.geometry.verts, (-1, 3))[numpy.reshape(own.geometry.faces, (-1, 3))]
        for own in shapes
    }


def seen(camera: Any, model: dict[str, Any], width: int) -> Any:
    """For each pixel, the GlobalId of what is in front, and the number of its triangle."""
    eye, ahead, up = (
        numpy.array([own.x, own.y, own.z])
        for own in (camera.camera_view_point, camera.camera_direction, camera.camera_up_vector)
    )
    steps = numpy.linspace(-1, 1, width) * numpy.tan(numpy.radians(camera.field_of_view / 2))
    rays = ahead + steps[None, :, None] * numpy.cross(ahead, up) - steps[:, None, None] * up
    nearest, names, faces = (
        numpy.full((width, width), numpy.inf),
        numpy.full((width, width), "", "U22"),
        numpy.zeros((width, width)),
    )
    for name, triangles in model.items():
        for number, (a, b, c) in enumerate(triangles - eye):
            if volume := numpy.dot(a, numpy.cross(b, c)):
                weights = rays @ (numpy.array([numpy.cross(b, c), numpy.cross(c, a), numpy.cross(a, b)]).T / volume)
                depth = 1 / numpy.maximum(weights.sum(axis=2), 1e-12)
                front = (weights >= 0).all(axis=2) & (depth < nearest)
                nearest[front], names[front], faces[front] = depth[front], name, number
    return names, faces


def validate(path: Path, schemas: Path) -> None:
    by_ending = {"bcf.version": "version.xsd", "markup.bcf": "markup.xsd", ".bcfv": "visinfo.xsd"}
    with zipfile.ZipFile(path) as archive:
        for ending, schema in by_ending.items():
            validator = xmlschema.XMLSchema(schemas / schema)
            for name in archive.namelist():
                if name.endswith(ending):
                    validator.validate(archive.read(name).decode())


def main(binary: str, schemas: str | None = None) -> None:
    old, new = SAMPLES / "frame.ifc", SAMPLES / "frame-b.ifc"
    welds = {path.name: solids(path) for path in (old, new)}
    with tempfile.TemporaryDirectory() as scratch:
        for command, title in [
            (["diff", old], "2 fillets of size 4: throat or leg?"),
            (["compare", old, new], " changed: "),
        ]:
            path = Path(scratch, f"{command[0]}.bcf")
            subprocess.run([binary, *map(str, command), "-o", path], stdout=subprocess.DEVNULL)
            if schemas:
                validate(path, Path(schemas))
            archive: Any = BcfXml.load(path)
            assert archive.version.version_id == "2.1"
            assert any(title in own.topic.title for own in archive.topics.values())
            for topic in archive.topics.values():
                assert "Map numbers" in topic.topic.description and topic.viewpoints
                assert all(own.snapshot.startswith(b"\x89PNG") for own in topic.viewpoints.values())
                model = welds[topic.header.file[0].filename]
                for view in (own.visualization_info for own in topic.viewpoints.values()):
                    weld = view.components.selection.component[0].ifc_guid
                    shown = {own.ifc_guid for own in view.components.visibility.exceptions.component}
                    visible = {name: triangles for name, triangles in model.items() if name in shown}
                    assert (seen(view.perspective_camera, visible, 96)[0] == weld).any(), (
                        f"{topic.topic.title}: {weld} is hidden"
                    )
                print("ok  ", topic.topic.title)


if __name__ == "__main__":
    main(*sys.argv[1:3])
