//! Topics as a BCF 2.1 archive, which is how BIM tools pass questions around.

use std::io::{self, Cursor, Write};

use glam::DVec3;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use uuid::Uuid;
use zip::write::SimpleFileOptions;

use crate::finding::safe;
use crate::format::step::spell;
use crate::format::step::spell::is_global_id;

/// The namespace of the GUIDs must never change, or the next revision would repeat each topic.
const NAMESPACE: Uuid = Uuid::from_u128(0x7265_7765_6c64_4000_8000_4243_4632_2e31);
/// A topic has a viewpoint for so many of its objects.
const VIEWPOINTS: usize = 10;

/// A topic's description lists so many map numbers.
pub const NUMBERS_IN_TOPIC: usize = 40;

/// One question, or one kind of difference.
pub struct Topic<'t> {
    /// What the topic's GUID follows from. A topic of the same identity replaces this one on a server.
    pub identity: Vec<String>,
    pub file: &'t str,
    /// The date as the model's header gives it.
    pub date: &'t str,
    /// `Request`, `Issue` or `Error`.
    pub kind: &'static str,
    pub label: &'static str,
    pub title: String,
    /// The paragraphs of the topic's description.
    pub description: Vec<String>,
    pub objects: Vec<Object<'t>>,
}

/// A weld, or another object that a topic is about.
pub struct Object<'t> {
    pub global_id: &'t str,
    /// The GlobalIds of the parts that it joins, which stay visible with it.
    pub parts: Vec<&'t str>,
    /// The camera that looks at it, if its place is known.
    pub camera: Option<Camera>,
    /// Draws the object's snapshot as PNG. Only the objects that get a viewpoint are drawn.
    pub snapshot: Box<dyn Fn() -> Option<Vec<u8>> + 't>,
}

/// Where a viewpoint looks from and to, in the world's axes and in millimetres.
#[derive(Clone, Copy)]
pub struct Camera {
    pub eye: DVec3,
    pub target: DVec3,
}

/// A weld drawn on its parts, and the camera that sees it so.
pub struct Picture {
    pub canvas: super::snapshot::Canvas,
    pub camera: Camera,
}

/// The files of one viewpoint.
struct ViewpointFiles {
    guid: String,
    viewpoint: String,
    snapshot: String,
}

type Xml = Writer<Vec<u8>>;

/// Those of a topic's objects that get a viewpoint: the first few, and those that have a place before the others.
pub fn with_viewpoints<T>(objects: impl IntoIterator<Item = T>, has_place: impl Fn(&T) -> bool) -> Vec<T> {
    let (mut placed, others): (Vec<_>, Vec<_>) = objects.into_iter().partition(has_place);
    placed.extend(others);
    placed.truncate(VIEWPOINTS);
    placed
}

struct Archive(zip::ZipWriter<Cursor<Vec<u8>>>);

impl Archive {
    /// The bytes tell neither the time nor the system.
    fn options() -> SimpleFileOptions {
        SimpleFileOptions::default().last_modified_time(zip::DateTime::default()).system(zip::System::Unix)
    }

    fn add_xml(&mut self, name: &str, fill: impl FnOnce(&mut Xml) -> io::Result<()>) -> io::Result<()> {
        let mut xml = Writer::new_with_indent(Vec::new(), b' ', 1);
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        fill(&mut xml)?;
        self.0.start_file(name, Self::options())?;
        self.0.write_all(&xml.into_inner())
    }

    fn add_topic(&mut self, topic: &Topic) -> io::Result<()> {
        let guid = spell::uuid(NAMESPACE, &[&topic.identity.join("\n")]);
        self.0.add_directory(guid.to_string(), Self::options())?;
        let objects: Vec<_> = topic.objects.iter().filter(|object| is_global_id(object.global_id)).collect();
        let mut viewpoints = Vec::new();
        for (index, object) in
            with_viewpoints(objects.iter().copied(), |object| object.camera.is_some()).into_iter().enumerate()
        {
            // The first viewpoint selects all of the topic's objects.
            let others = objects.iter().copied().filter(|other| index == 0 && !std::ptr::eq(*other, object));
            let selected: Vec<_> = [object].into_iter().chain(others).collect();
            // Tools never update a viewpoint, so one that shows something else needs another GUID.
            let shown: Vec<_> = selected.iter().map(|object| (object.global_id, &object.parts)).collect();
            let eye = object.camera.map(|camera| camera.eye.round().to_array().map(|part| part as i64));
            let own = spell::uuid(guid, &[&format!("{index}{shown:?}{eye:?}")]).to_string();
            let (viewpoint_stem, snapshot_stem) =
                if index == 0 { ("viewpoint", "snapshot") } else { (&*own, &*own) };
            let files = ViewpointFiles {
                viewpoint: format!("{viewpoint_stem}.bcfv"),
                snapshot: format!("{snapshot_stem}.png"),
                guid: own,
            };
            self.add_xml(&format!("{guid}/{}", files.viewpoint), |xml| {
                viewpoint(xml, &files.guid, &selected, object.camera)
            })?;
            let png = (object.snapshot)().ok_or_else(|| io::Error::other("a snapshot could not be drawn"))?;
            self.0.start_file(
                format!("{guid}/{}", files.snapshot),
                Self::options().compression_method(zip::CompressionMethod::Stored),
            )?;
            self.0.write_all(&png)?;
            viewpoints.push(files);
        }
        self.add_xml(&format!("{guid}/markup.bcf"), |xml| markup(xml, topic, &guid.to_string(), &viewpoints))
    }
}

pub fn write(topics: &[Topic], out: &mut dyn Write) -> io::Result<()> {
    let mut archive = Archive(zip::ZipWriter::new(Cursor::new(Vec::new())));
    archive.add_xml("bcf.version", |xml| {
        element(xml, "Version", &[("VersionId", "2.1")], |xml| text(xml, "DetailedVersion", "2.1"))
    })?;
    topics.iter().try_for_each(|topic| archive.add_topic(topic))?;
    out.write_all(&archive.0.finish()?.into_inner())
}

fn element(
    xml: &mut Xml,
    name: &str,
    attributes: &[(&str, &str)],
    fill: impl FnOnce(&mut Xml) -> io::Result<()>,
) -> io::Result<()> {
    xml.create_element(name).with_attributes(attributes.iter().copied()).write_inner_content(fill).map(drop)
}

/// XML has no way to write most control characters, nor the last two of the first plane.
fn text(xml: &mut Xml, name: &str, text: &str) -> io::Result<()> {
    let text = safe::lines(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    xml.create_element(name).write_text_content(BytesText::new(&text)).map(drop)
}

fn markup(xml: &mut Xml, topic: &Topic, guid: &str, viewpoints: &[ViewpointFiles]) -> io::Result<()> {
    let (date, file) = (date_time(topic.date), topic.file.rsplit(['/', '\\']).next().unwrap_or_default());
    element(xml, "Markup", &[], |xml| {
        element(xml, "Header", &[], |xml| element(xml, "File", &[], |xml| text(xml, "Filename", file)))?;
        element(
            xml,
            "Topic",
            &[("Guid", guid), ("TopicType", topic.kind), ("TopicStatus", "Open")],
            |xml| {
                let description: Vec<_> =
                    topic.description.iter().map(|part| safe::clipped(part, safe::CELL)).collect();
                text(xml, "Title", &safe::clipped(&topic.title, 120))?;
                text(xml, "Labels", topic.label)?;
                text(xml, "CreationDate", &date)?;
                text(xml, "CreationAuthor", "reweld")?;
                text(xml, "ModifiedDate", &date)?;
                text(xml, "ModifiedAuthor", "reweld")?;
                text(xml, "Description", &description.join("\n\n"))
            },
        )?;
        viewpoints.iter().enumerate().try_for_each(|(index, files)| {
            element(xml, "Viewpoints", &[("Guid", &files.guid)], |xml| {
                text(xml, "Viewpoint", &files.viewpoint)?;
                text(xml, "Snapshot", &files.snapshot)?;
                text(xml, "Index", &index.to_string())
            })
        })
    })
}

fn viewpoint(xml: &mut Xml, guid: &str, selected: &[&Object], camera: Option<Camera>) -> io::Result<()> {
    let empty = |xml: &mut Xml, name, attribute| {
        xml.create_element(name).with_attribute::<(&str, &str)>(attribute).write_empty().map(drop)
    };
    element(xml, "VisualizationInfo", &[("Guid", guid)], |xml| {
        element(xml, "Components", &[], |xml| {
            element(xml, "Selection", &[], |xml| {
                selected.iter().try_for_each(|object| empty(xml, "Component", ("IfcGuid", object.global_id)))
            })?;
            // Concrete or cladding often covers a weld, so all is hidden but the welds and the parts that they join.
            let parts =
                selected.iter().flat_map(|object| object.parts.iter().copied()).filter(|id| is_global_id(id));
            let visible: indexmap::IndexSet<_> =
                selected.iter().map(|object| object.global_id).chain(parts).collect();
            element(xml, "Visibility", &[("DefaultVisibility", "false")], |xml| {
                element(xml, "Exceptions", &[], |xml| {
                    visible.iter().try_for_each(|id| empty(xml, "Component", ("IfcGuid", id)))
                })
            })
        })?;
        let Some(Camera { eye, target }) = camera else { return Ok(()) };
        let direction = (target - eye).normalize_or(DVec3::X);
        let up = DVec3::Z.reject_from_normalized(direction).normalize_or(DVec3::Y);
        element(xml, "PerspectiveCamera", &[], |xml| {
            for (name, vector) in
                [("CameraViewPoint", eye / 1000.0), ("CameraDirection", direction), ("CameraUpVector", up)]
            {
                let mut parts = ["X", "Y", "Z"].into_iter().zip(vector.to_array());
                element(xml, name, &[], |xml| {
                    parts.try_for_each(|(axis, part)| {
                        text(xml, axis, &((part * 1e6).round() / 1e6 + 0.0).to_string())
                    })
                })?;
            }
            text(xml, "FieldOfView", "60")
        })
    })
}

/// A header's time stamp as an `xs:dateTime`, which a topic must have. One that cannot be read gives 1980.
fn date_time(stamp: &str) -> String {
    let mut numbers =
        stamp.split(['-', 'T', ' ', ':', '.', '+', 'Z']).map_while(|part| part.parse::<u16>().ok());
    let year = numbers.next().unwrap_or(0);
    let [month, day, hour, minute, second] =
        [(); 5].map(|()| numbers.next().map_or(0, |part| part.min(99) as u8));
    let is_sound =
        zip::DateTime::from_date_and_time(year, month, day, hour, minute, second).is_ok() && second < 60;
    let is_offset = |zone: &&str| {
        matches!(
            zone.as_bytes(),
            [b'+' | b'-', b'0', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']
                | [b'+' | b'-', b'1', b'0'..=b'3', b':', b'0'..=b'5', b'0'..=b'9']
        )
    };
    let zone = stamp
        .get(stamp.len().saturating_sub(6)..)
        .filter(is_offset)
        .unwrap_or(if stamp.ends_with('Z') { "Z" } else { "" });
    match is_sound {
        true => format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{zone}"),
        false => "1980-01-01T00:00:00".to_owned(),
    }
}
