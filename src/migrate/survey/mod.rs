//! The welds of a model with where each one is: what the schedule, the weld map and a comparison
//! show. The welds are read as for a migration, and nothing is planned.

mod located;
#[cfg(feature = "map")]
pub mod scene;
mod sheets;
mod structure;

use rayon::prelude::*;

pub use self::located::Located;
use self::structure::Structure;
use super::account::Report;
use super::decisions::Decisions;
use super::options::Options;
use super::welds::{self, Occurrence};
use super::{pipeline, plan};
use crate::error::Result;
use crate::format::container;
use crate::ifc::document::{self, Document};
use crate::ifc::sets::graph::Graph;
use crate::ifc::shape::{self, Shapes};
use crate::weld::{Detail, Measure, Quantity};

/// Reads the welds of an input, and finds where each one is. `more` may then look at the model too.
pub fn survey<T>(
    input: &[u8],
    options: &Options,
    more: impl FnOnce(&Located) -> T,
) -> Result<(Report, Option<T>)> {
    let (content, _) = container::unpack(input)?;
    let Document::Model(text) = document::open(&content)? else {
        return Ok((plan::plan(input, options)?.into_parts().0, None));
    };
    let mut model = text.model()?;
    welds::overrides::flatten(&mut model, |set| options.mappings.is_for_welds(set));
    let (graph, mut log) = (Graph::of(&model), std::mem::take(&mut model.log));
    let rules = pipeline::set_rules(&graph, options, false);
    let rules = pipeline::only(&rules, true);
    let (mut welds, ..) =
        welds::list(&mut welds::read(&model, &graph, &rules, options, true)?, &mut log, true);

    let phase = tracing::debug_span!("locate the welds").entered();
    let structure = Structure::of(&model, &graph, &options.mappings, &welds.occurrences);
    let shapes = welds.unit.map(|unit| Shapes::of(&model, unit));
    welds.occurrences.par_iter_mut().for_each(|weld| measure(weld, &structure, shapes.as_ref()));
    let sheets = sheets::number(&mut welds.occurrences, &structure, welds.unit.unwrap_or(1.0));
    phase.exit();
    let more = more(&Located {
        structure: &structure,
        shapes: shapes.as_ref(),
        welds: &welds.occurrences,
        sheets: &sheets,
    });
    let schema = model.header.schema.clone();
    Ok((Report { sheets, ..Report::new(text.format(), [schema.clone(), schema], welds, log) }, Some(more)))
}

/// Without a length unit, a shape tells nothing.
fn measure(weld: &mut Occurrence, structure: &Structure, shapes: Option<&Shapes>) {
    let (Some(site), Some(record)) =
        (&mut weld.site, weld.place.record.and_then(|id| structure.model.get(id)))
    else {
        return;
    };
    site.parts = structure.joined(record.id).to_vec();
    site.part_names = site.parts.iter().map(|&part| structure.label(part)).collect();
    site.part_ids = site.parts.iter().map(|&part| structure.global_id(part)).collect();
    site.part_ids.sort_unstable();
    let wholes: indexmap::IndexSet<_> =
        site.parts.iter().chain([&record.id]).filter_map(|&part| structure.whole(part)).collect();
    site.assembly_names = wholes.into_iter().map(|whole| structure.label(whole)).collect();

    let (mut length, mut bars) = (site.notes.get(Detail::Length).and_then(Measure::millimetres), Vec::new());
    if let Some(shapes) = shapes {
        let (faces, path) = (shapes.faces(record).unwrap_or_default(), shapes.path(record));
        length = length.or(path.as_ref().map(|path| path.length * shapes.unit));
        bars = shape::bars(&faces, shapes.unit);
        let corners = faces.iter().flat_map(|face| face.rings.iter().flatten());
        let own =
            shape::centre(corners.copied()).or_else(|| shape::centre(path?.lines.into_iter().flatten()));
        // A shape that is not understood is at least where it is placed.
        let own = own.or((!record.get("Representation").is_null()).then_some(glam::DVec3::ZERO));
        site.centre = own
            .and_then(|own| Some(shape::placement(shapes.model, record)?.transform_point3(own) * shapes.unit))
            .filter(|centre| centre.is_finite());
    }
    site.quantity = Quantity::of(&weld.outcome.weld, length, &bars);
}

/// The surveys of two revisions. A sheet of decisions must fit one of them, and
/// holds for the other as far as it can.
pub fn survey_both(inputs: [&[u8]; 2], options: &Options) -> [Result<Report>; 2] {
    let read = |index: usize, options: &Options| Ok(survey(inputs[index], options, |_| ())?.0);
    let (old, new) = rayon::join(|| read(0, options), || read(1, options));
    let again = |index| {
        read(
            index,
            &Options { decisions: options.decisions.as_ref().map(Decisions::forgiving), ..options.clone() },
        )
    };
    match (old, new) {
        (old, new) if options.decisions.is_none() => [old, new],
        (Err(_), new) => [again(0), new],
        (old, Err(_)) => [old, again(1)],
        (old, new) => [old, new],
    }
}
