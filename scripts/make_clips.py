#!/usr/bin/env python3
"""Print a synthetic model of beams with a clip at each weld, for the benchmark of how times grow."""

import argparse
from collections.abc import Iterator

HEAD = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');
FILE_NAME('clips.ifc','2020-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;"""


class Model:
    def __init__(self, id_prefix: str) -> None:
        self.lines: list[str] = []
        self.id_prefix = id_prefix

    def add(self, record: str) -> str:
        number = len(self.lines) + 1
        self.lines.append(f"#{number}={record.replace('@', f'{self.id_prefix}{number:021}')};")
        return f"#{number}"

    def axes(self, x: float, y: float, z: float) -> str:
        return self.add(f"IFCAXIS2PLACEMENT3D({self.add(f'IFCCARTESIANPOINT(({x:.1f},{y:.1f},{z:.1f}))')},$,$)")

    def shape(self, context: str, kind: str, item: str) -> str:
        representation = self.add(f"IFCSHAPEREPRESENTATION({context},{kind},({item}))")
        return self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({representation}))")

    def box(self, context: str, length: float, width: float, height: float) -> str:
        profile = self.add(f"IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{length:.1f},{width:.1f})")
        up = self.add("IFCDIRECTION((0.,0.,1.))")
        solid = self.add(f"IFCEXTRUDEDAREASOLID({profile},{self.axes(0, 0, 0)},{up},{height:.1f})")
        return self.shape(context, "'Body','SweptSolid'", solid)

    def placed(self, x: float, y: float, z: float) -> str:
        return self.add(f"IFCLOCALPLACEMENT($,{self.axes(x, y, z)})")


def records(arguments: argparse.Namespace) -> Iterator[str]:
    model, pitch, clips = Model(arguments.ids), arguments.pitch, arguments.welds // arguments.beams
    context = model.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{model.axes(0, 0, 0)},$)")
    units = model.add(f"IFCUNITASSIGNMENT(({model.add('IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)')}))")
    model.add(f"IFCPROJECT('@',$,'Synthetic clips',$,$,$,$,({context}),{units})")
    ends = [model.add(f"IFCCARTESIANPOINT((5.,{y}.,0.))") for y in (-40, 40)]
    path = model.shape(context, "'Axis','Curve3D'", model.add(f"IFCPOLYLINE(({','.join(ends)}))"))
    beam_shape, clip_shape = model.box(context, clips * pitch + 200, 200, 300), model.box(context, 10, 80, 100)
    seam = model.add("IFCPROPERTYSINGLEVALUE('Type1',$,IFCLABEL('Fillet Weld'),$)")
    for beam_number in range(arguments.beams):
        y, size = 1000.0 * beam_number, 3 + beam_number / 1000
        beam = model.add(f"IFCBEAM('@',$,'Beam',$,$,{model.placed(clips * pitch / 2, y, -300)},{beam_shape},'b1',$)")
        parts, welds = [beam], []
        for clip_number in range(clips):
            place = model.placed(clip_number * pitch, y, 0)
            parts.append(model.add(f"IFCPLATE('@',$,'Clip',$,$,{place},{clip_shape},'p1',$)"))
            welds.append(model.add(f"IFCFASTENER('@',$,'Weld',$,$,{place},{path},$,.WELD.)"))
            model.add(f"IFCRELCONNECTSWITHREALIZINGELEMENTS('@',$,$,$,$,{beam},{parts[-1]},({welds[-1]}),$)")
        leg = model.add(f"IFCPROPERTYSINGLEVALUE('z',$,IFCPOSITIVELENGTHMEASURE({size:.3f}),$)")
        values = model.add(f"IFCPROPERTYSET('@',$,'Pset_Weld',$,({seam},{leg}))")
        model.add(f"IFCRELDEFINESBYPROPERTIES('@',$,$,$,({','.join(welds)}),{values})")
        assembly = model.add("IFCELEMENTASSEMBLY('@',$,'Beam',$,$,$,$,'B1',$,$)")
        model.add(f"IFCRELAGGREGATES('@',$,$,$,{assembly},({','.join(parts)}))")
    yield from [HEAD, *model.lines, "ENDSEC;", "END-ISO-10303-21;"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("welds", type=int)
    parser.add_argument("--beams", type=int, default=1, help="they share one mark, and each has another weld size")
    parser.add_argument("--pitch", type=float, default=150, help="millimetres between clips; below 10 they overlap")
    parser.add_argument("--ids", default="0", help="the first digit of each GlobalId")
    print("\n".join(records(parser.parse_args())))


if __name__ == "__main__":
    main()
