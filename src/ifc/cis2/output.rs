//! Writes the weld model: IFC 4.3, in millimetres and radians.

use std::f64::consts::TAU;
use std::fmt::Display;
use std::io::Write;

use glam::{DAffine3, DVec3};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::file::File;
use super::geometry::Segment;
use super::identity::{Identified, identify};
use super::items::{FrameItem, ItemRole, SystemShape, WeldModel};
use super::properties::{Property, SET_NAME};
use crate::finding::{Id, safe};
use crate::format::step::spell::{self, GlobalId};
use crate::ifc::schema::Version;

/// A list of references that belongs to one relationship, whose GlobalId follows from `named_after`.
struct Related {
    named_after: GlobalId,
    line: u64,
    members: Vec<Id>,
}

#[derive(Clone, Copy)]
struct WrittenElement {
    id: Id,
    global_id: GlobalId,
}

struct ModelWriter<'i> {
    text: Vec<u8>,
    /// For each line of `text`, the line of the CIS/2 file that it comes from.
    source_lines: Vec<u64>,
    /// The line of the CIS/2 file that is being written.
    source_line: u64,
    last_number: u64,
    context: Id,
    /// The number and GlobalId that each located assembly and part has got.
    written: FxHashMap<Id, WrittenElement>,
    // Equal records are written once.
    directions: FxHashMap<[u64; 3], Id>,
    properties: FxHashMap<&'i Property, Id>,
    axis_shapes: FxHashMap<u64, Id>,
    weld_shapes: FxHashMap<Id, Id>,
    point_shape: Option<Id>,
}

/// The STEP text, and the line of the CIS/2 file for each of its lines.
pub fn write<'i>(file: &File, items: &'i WeldModel<'i>) -> (Vec<u8>, Vec<u64>) {
    let elements = identify(&items.elements);
    let mut writer = ModelWriter::new(&file.header.date);
    let project = spell::global_id(&["CIS/2", "project", &items.project_name]);
    let site = writer.project(&project, &items.project_name);

    let mut by_assembly = IndexMap::<Option<Id>, Related, FxBuildHasher>::default();
    let mut by_properties = IndexMap::<&[Property], Related, FxBuildHasher>::default();
    for &Identified { element, global_id } in &elements {
        writer.source_line = element.line;
        let id = writer.element(element, &global_id);
        let related = |line| Related { named_after: global_id, line, members: Vec::new() };
        by_assembly.entry(element.assembly).or_insert_with(|| related(element.line)).members.push(id);
        match element.system() {
            Some(system) => {
                by_properties
                    .entry(&system.properties)
                    .or_insert_with(|| related(system.line))
                    .members
                    .push(id);
                writer.connections(
                    id,
                    &global_id,
                    items.joined_parts.get(&element.source).map_or(&[], |pairs| pairs),
                );
            }
            None => drop(writer.written.insert(element.source, WrittenElement { id, global_id })),
        }
    }
    for (assembly, Related { line, members, .. }) in by_assembly {
        writer.source_line = line;
        let members = list(members);
        match assembly.and_then(|assembly| writer.written.get(&assembly).copied()) {
            Some(WrittenElement { id: whole, global_id }) => writer.add(format_args!(
                "IFCRELAGGREGATES({},$,$,$,{whole},{members})",
                derived(&global_id, "parts")
            )),
            None => writer.add(format_args!(
                "IFCRELCONTAINEDINSPATIALSTRUCTURE({},$,$,$,{members},{site})",
                derived(&project, "contents")
            )),
        };
    }
    by_properties.into_iter().for_each(|(properties, welds)| writer.property_set(properties, welds));
    writer.text.extend(b"ENDSEC;\nEND-ISO-10303-21;\n");
    (writer.text, writer.source_lines)
}

fn ascii(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or("$")
}

fn derived(origin: &GlobalId, purpose: &str) -> String {
    ascii(&spell::global_id(&[ascii(origin), purpose])).to_owned()
}

fn list(ids: impl IntoIterator<Item = Id>) -> String {
    ascii(&spell::ids(ids)).to_owned()
}

fn text(text: Option<&str>) -> String {
    text.map_or_else(|| "$".to_owned(), |text| ascii(&spell::text(text)).to_owned())
}

/// A name or a mark, which IFC allows 255 characters.
fn label(label: Option<&str>) -> String {
    text(label.map(|label| safe::clipped(label, 250)).as_deref())
}

/// A real number without the noise that turning and converting leave.
struct Real(f64);

impl Display for Real {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let scale = if self.0.abs() < 10.0 { 1e12 } else { 1e7 };
        match (self.0 * scale).round() / scale {
            whole if whole.fract() == 0.0 && whole.abs() < 1e15 => write!(out, "{}.", whole as i64),
            number => out.write_str(ascii(&spell::real(number))),
        }
    }
}

impl<'i> ModelWriter<'i> {
    fn new(date: &str) -> Self {
        let (date, schema) = (text(Some(date)), Version::TARGET_NAME);
        let header = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [NotAssigned]','Comment [Weld model from CIS2]'),'2;1');\n\
             FILE_NAME('',{date},(''),(''),'reweld','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n"
        );
        Self {
            source_lines: vec![1; header.lines().count()],
            text: header.into_bytes(),
            source_line: 1,
            last_number: 0,
            context: Id(0),
            written: FxHashMap::default(),
            directions: FxHashMap::default(),
            properties: FxHashMap::default(),
            axis_shapes: FxHashMap::default(),
            weld_shapes: FxHashMap::default(),
            point_shape: None,
        }
    }

    fn add(&mut self, record: impl Display) -> Id {
        self.last_number += 1;
        self.source_lines.push(self.source_line);
        // Writing to memory cannot fail.
        let _ = writeln!(self.text, "#{}={record};", self.last_number);
        Id(self.last_number)
    }

    /// Writes the project with its units, its context and its site, and gives the site.
    fn project(&mut self, global_id: &GlobalId, name: &str) -> Id {
        let units = [
            self.add("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)"),
            self.add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)"),
        ];
        let units = self.add(format_args!("IFCUNITASSIGNMENT({})", list(units)));
        let world = self.axes(DAffine3::IDENTITY);
        let context =
            self.add(format_args!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{world},$)"));
        self.context = context;
        let name = label(Some(name));
        let project =
            self.add(format_args!("IFCPROJECT({},$,{name},$,$,$,$,({context}),{units})", ascii(global_id)));
        let placement = self.add(format_args!("IFCLOCALPLACEMENT($,{world})"));
        let site = self.add(format_args!(
            "IFCSITE({},$,{name},$,$,{placement},$,$,.ELEMENT.,$,$,$,$,$)",
            derived(global_id, "site")
        ));
        self.add(format_args!("IFCRELAGGREGATES({},$,$,$,{project},({site}))", derived(global_id, "sites")));
        site
    }

    fn element(&mut self, element: &'i FrameItem, global_id: &GlobalId) -> Id {
        let mut placement = element.placement;
        let mut descriptions = Vec::from_iter(element.description.as_deref());
        let (entity, shape, last_attributes) = match &element.role {
            ItemRole::Assembly => ("IFCELEMENTASSEMBLY", None, "$,$"),
            ItemRole::Part { ifc_entity, length } => {
                (*ifc_entity, length.map(|length| self.axis_shape(length)), "$")
            }
            ItemRole::Weld { system, .. } => {
                descriptions.splice(0..0, system.description.as_deref());
                descriptions.dedup();
                if let SystemShape::Point(position) = system.shape {
                    placement = placement.map(|placement| placement * DAffine3::from_translation(position));
                }
                ("IFCFASTENER", placement.map(|_| self.weld_shape(system.source, &system.shape)), ".WELD.")
            }
        };
        let placement = placement.map(|placement| {
            let axes = self.axes(placement);
            self.add(format_args!("IFCLOCALPLACEMENT($,{axes})"))
        });
        let [placement, shape] =
            [placement, shape].map(|id| id.map_or_else(|| "$".to_owned(), |id| id.to_string()));
        let description = text((!descriptions.is_empty()).then(|| descriptions.join("; ")).as_deref());
        let (name, mark) = (label(Some(&element.name)), label(element.mark.as_deref()));
        self.add(format_args!(
            "{entity}({},$,{name},{description},$,{placement},{shape},{mark},{last_attributes})",
            ascii(global_id)
        ))
    }

    /// Says which `pairs` of located parts a weld joins. They must have been written.
    fn connections(&mut self, weld: Id, global_id: &GlobalId, pairs: &[[Id; 2]]) {
        let written = |pair: &[Id; 2]| {
            let (one, other) = (self.written.get(&pair[0])?.id, self.written.get(&pair[1])?.id);
            (one != other).then(|| (one.min(other), one.max(other)))
        };
        let pairs: std::collections::BTreeSet<_> = pairs.iter().filter_map(written).collect();
        for (turn, (one, other)) in pairs.into_iter().enumerate() {
            let global_id = derived(global_id, &format!("connection {turn}"));
            self.add(format_args!(
                "IFCRELCONNECTSWITHREALIZINGELEMENTS({global_id},$,$,$,$,{one},{other},({weld}),$)"
            ));
        }
    }

    fn property_set(&mut self, properties: &'i [Property], welds: Related) {
        self.source_line = welds.line;
        let mut members = Vec::new();
        for property in properties {
            let known = self.properties.get(property).copied();
            let id = known.unwrap_or_else(|| {
                self.add(format_args!(
                    "IFCPROPERTYSINGLEVALUE('{}',$,{},$)",
                    property.name,
                    ascii(&property.value)
                ))
            });
            self.properties.insert(property, id);
            members.push(id);
        }
        let set = self.add(format_args!(
            "IFCPROPERTYSET({},$,'{SET_NAME}',$,{})",
            derived(&welds.named_after, "set"),
            list(members)
        ));
        let global_id = derived(&welds.named_after, "set relation");
        self.add(format_args!("IFCRELDEFINESBYPROPERTIES({global_id},$,$,$,{},{set})", list(welds.members)));
    }

    fn point(&mut self, DVec3 { x, y, z }: DVec3) -> Id {
        self.add(format_args!("IFCCARTESIANPOINT(({},{},{}))", Real(x), Real(y), Real(z)))
    }

    fn direction(&mut self, direction: DVec3) -> Id {
        let (key, DVec3 { x, y, z }) = (direction.to_array().map(|part| (part + 0.0).to_bits()), direction);
        let known = self.directions.get(&key).copied();
        let id = known
            .unwrap_or_else(|| self.add(format_args!("IFCDIRECTION(({},{},{}))", Real(x), Real(y), Real(z))));
        *self.directions.entry(key).or_insert(id)
    }

    fn axes(&mut self, axes: DAffine3) -> Id {
        let (origin, z, x) =
            (self.point(axes.translation), self.direction(axes.z_axis), self.direction(axes.x_axis));
        self.add(format_args!("IFCAXIS2PLACEMENT3D({origin},{z},{x})"))
    }

    /// `labels` are the identifier and the type of the representation.
    fn shape(&mut self, labels: &str, item: Id) -> Id {
        let context = self.context;
        let representation = self.add(format_args!("IFCSHAPEREPRESENTATION({context},{labels},({item}))"));
        self.add(format_args!("IFCPRODUCTDEFINITIONSHAPE($,$,({representation}))"))
    }

    fn axis_shape(&mut self, length: f64) -> Id {
        if let Some(&known) = self.axis_shapes.get(&length.to_bits()) {
            return known;
        }
        let axis = self.segment(&Segment::Polyline(vec![DVec3::ZERO, DVec3::X * length]));
        let shape = self.shape("'Axis','Curve3D'", axis);
        *self.axis_shapes.entry(length.to_bits()).or_insert(shape)
    }

    /// A weld without a path is a point at the origin of its placement.
    fn weld_shape(&mut self, system: Id, shape: &SystemShape) -> Id {
        match (shape, self.weld_shapes.get(&system), self.point_shape) {
            (SystemShape::Path(_), Some(&known), _)
            | (SystemShape::Point(_) | SystemShape::Unread, _, Some(known)) => known,
            (SystemShape::Path(segments), None, _) => {
                let path = self.path(segments);
                let shape = self.shape("'Axis','Curve3D'", path);
                *self.weld_shapes.entry(system).or_insert(shape)
            }
            (SystemShape::Point(_) | SystemShape::Unread, _, None) => {
                let origin = self.point(DVec3::ZERO);
                let shape = self.shape("'Reference','Point'", origin);
                *self.point_shape.insert(shape)
            }
        }
    }

    fn path(&mut self, segments: &[Segment]) -> Id {
        if let [only] = segments {
            return self.segment(only);
        }
        let mut written = Vec::new();
        for (place, segment) in segments.iter().enumerate() {
            let (curve, transition) = (
                self.segment(segment),
                if place + 1 < segments.len() { "CONTINUOUS" } else { "DISCONTINUOUS" },
            );
            written.push(self.add(format_args!("IFCCOMPOSITECURVESEGMENT(.{transition}.,.T.,{curve})")));
        }
        self.add(format_args!("IFCCOMPOSITECURVE({},.U.)", list(written)))
    }

    fn segment(&mut self, segment: &Segment) -> Id {
        match *segment {
            Segment::Polyline(ref points) => {
                let points = list(points.iter().map(|&point| self.point(point)).collect::<Vec<_>>());
                self.add(format_args!("IFCPOLYLINE({points})"))
            }
            Segment::Arc { axes, radius, start, sweep } => {
                let axes = self.axes(axes);
                let circle = self.add(format_args!("IFCCIRCLE({axes},{})", Real(radius)));
                let start = start.rem_euclid(TAU);
                let (from, to, sense) =
                    (Real(start), Real(start + sweep), if sweep < 0.0 { "F" } else { "T" });
                self.add(format_args!("IFCTRIMMEDCURVE({circle},(IFCPARAMETERVALUE({from})),(IFCPARAMETERVALUE({to})),.{sense}.,.PARAMETER.)"))
            }
        }
    }
}
