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

/// It must never change, or the next revision would repeat each topic.
const NAMESPACE: Uuid = Uuid::from_u128(0x7265_7765_6c64_4000_8000_4243_4632_2e31);
const VIEWPOINTS: usize = 10;

/// One question, or one kind of difference.
pub struct Topic<'t> {
    /// With the project's name it gives the GUID, so it holds nothing that a revision changes.
    pub question: String,
    pub project: &'t str,
    pub file: &'t str,
    /// As the model's header has it.
    pub date: &'t str,
    /// `Request`, `Issue` or `Error`.
    pub kind: &'static str,
    pub label: &'static str,
    pub title: String,
    /// Its paragraphs.
    pub description: Vec<String>,
    /// Each with the camera that looks at it, if its place is known.
    pub objects: Vec<(&'t str, Option<Camera>)>,
}

/// In the world's axes, in millimetres.
#[derive(Clone, Copy)]
pub struct Camera {
    pub eye: DVec3,
    pub target: DVec3,
}

type Xml = Writer<Vec<u8>>;

pub fn write(topics: &[Topic], out: &mut dyn Write) -> io::Result<()> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, fill: &dyn Fn(&mut Xml) -> io::Result<()>| {
        let mut xml = Writer::new_with_indent(Vec::new(), b' ', 1);
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        fill(&mut xml)?;
        // The bytes tell neither the time nor the system.
        let options = SimpleFileOptions::default().last_modified_time(zip::DateTime::default());
        archive.start_file(name, options.system(zip::System::Unix))?;
        archive.write_all(&xml.into_inner())
    };
    add("bcf.version", &|xml| {
        element(xml, "Version", &[("VersionId", "2.1")], |xml| text(xml, "DetailedVersion", "2.1"))
    })?;
    for topic in topics {
        let guid = spell::uuid(NAMESPACE, &[topic.project, "\n", &topic.question]);
        let mut objects: Vec<_> = topic.objects.iter().filter(|(id, _)| is_global_id(id)).collect();
        objects.sort_by_key(|(_, camera)| camera.is_none());
        let mut viewpoints = Vec::new();
        for (index, &(_, camera)) in objects.iter().take(VIEWPOINTS).enumerate() {
            let selected = if index == 0 { &objects[..] } else { &objects[index..=index] };
            let selected: Vec<_> = selected.iter().map(|(id, _)| *id).collect();
            // Tools never update a viewpoint, so one that shows something else is another.
            let content = format!(
                "{index}{selected:?}{:?}",
                camera.map(|own| own.eye.round().to_array().map(|part| part as i64))
            );
            let own = spell::uuid(guid, &[&content]).to_string();
            let name = if index == 0 { "viewpoint.bcfv".to_owned() } else { format!("{own}.bcfv") };
            add(&format!("{guid}/{name}"), &|xml| viewpoint(xml, &own, &selected, *camera))?;
            viewpoints.push((own, name));
        }
        add(&format!("{guid}/markup.bcf"), &|xml| markup(xml, topic, &guid.to_string(), &viewpoints))?;
    }
    out.write_all(&archive.finish()?.into_inner())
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

fn markup(xml: &mut Xml, topic: &Topic, guid: &str, viewpoints: &[(String, String)]) -> io::Result<()> {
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
                text(xml, "Description", &description.join("\n\n"))
            },
        )?;
        viewpoints.iter().enumerate().try_for_each(|(index, (guid, name))| {
            element(xml, "Viewpoints", &[("Guid", guid)], |xml| {
                text(xml, "Viewpoint", name)?;
                text(xml, "Index", &index.to_string())
            })
        })
    })
}

fn viewpoint(xml: &mut Xml, guid: &str, selected: &[&str], camera: Option<Camera>) -> io::Result<()> {
    let empty = |xml: &mut Xml, name, attribute| {
        xml.create_element(name).with_attribute::<(&str, &str)>(attribute).write_empty().map(drop)
    };
    element(xml, "VisualizationInfo", &[("Guid", guid)], |xml| {
        element(xml, "Components", &[], |xml| {
            element(xml, "Selection", &[], |xml| {
                selected.iter().try_for_each(|id| empty(xml, "Component", ("IfcGuid", id)))
            })?;
            empty(xml, "Visibility", ("DefaultVisibility", "true"))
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
