//! Triangles for any part, by the geometry kernel `ifc-lite-geometry`. No other module knows the kernel.

use std::panic::{AssertUnwindSafe, catch_unwind};

use glam::{DVec3, Vec3};
use ifc_lite_core::EntityDecoder;
use ifc_lite_geometry::{GeometryRouter, Mesh};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::placements::Shapes;
use crate::finding::Id;
use crate::format::step::record;
use crate::ifc::model::Record;
use crate::limits::SHAPE_DEPTH;

/// The corners of a triangle, in the world's axes and in millimetres.
pub type Triangle = [DVec3; 3];

pub struct Mesher<'s> {
    shapes: &'s Shapes<'s>,
    openings: FxHashMap<Id, Vec<Id>>,
}

/// The records of a shape, each with whether all that it refers to is there too.
type Gathered = IndexMap<Id, bool, FxBuildHasher>;

impl<'s> Mesher<'s> {
    pub fn new(shapes: &'s Shapes<'s>) -> Self {
        let mut openings = FxHashMap::<_, Vec<_>>::default();
        for relation in shapes.model.all("IfcRelVoidsElement") {
            let [.., part, opening] = relation.first::<6>();
            part.id().into_iter().for_each(|part| openings.entry(part).or_default().extend(opening.id()));
        }
        Self { shapes, openings }
    }

    /// The triangles of a part. Gives nothing if the part has no body, or the kernel fails on it.
    pub fn mesh(&self, part: Id) -> Option<Vec<Triangle>> {
        let openings = self.openings.get(&part).map_or(&[][..], Vec::as_slice);
        let text = self.excerpt(&[&[part], openings].concat())?;
        let number = |id: &Id| u32::try_from(id.0).ok();
        let (part, openings) = (number(&part)?, openings.iter().map(number).collect::<Option<Vec<_>>>()?);
        let metres = self.shapes.millimetres_per_unit / 1000.0;
        let meshes = catch_unwind(AssertUnwindSafe(|| {
            let mut decoder = EntityDecoder::new(&text);
            decoder.seed_unit_scales(metres, self.shapes.radians_per_unit);
            let element = decoder.decode_by_id(part).ok()?;
            let voids = [(part, openings)].into_iter().filter(|(_, openings)| !openings.is_empty()).collect();
            GeometryRouter::with_scale_and_local_frame(metres, true)
                .process_element_with_voids_parts(&element, &mut decoder, &voids)
                .ok()
        }));
        let triangles: Vec<_> = meshes.ok()??.iter().flat_map(triangles).collect();
        (!triangles.is_empty() && triangles.iter().flatten().all(|corner| corner.is_finite()))
            .then_some(triangles)
    }

    /// These products and their shapes as plain STEP text, so that the kernel reads no more of the model.
    fn excerpt(&self, products: &[Id]) -> Option<Vec<u8>> {
        let (model, mut gathered) = (self.shapes.model, Gathered::default());
        for product in products.iter().filter_map(|&id| model.get(id)) {
            gathered.insert(product.id, false);
            let own = ["ObjectPlacement", "Representation"]
                .into_iter()
                .filter_map(|name| model.follow(product.get(name)));
            own.into_iter().try_for_each(|record| self.gather(record, 0, &mut gathered))?;
        }
        let mut text = b"DATA;\n".to_vec();
        for found in gathered.keys().filter_map(|&id| model.get(id)) {
            let values = found.values().map(|value| value.0);
            record::create(&mut text, found.id, "", &found.class(), values);
            text.push(b'\n');
        }
        Some(text)
    }

    /// Fails on a circle of references, since an overflow of the kernel's stack could not be caught.
    fn gather(&self, record: Record, depth: usize, gathered: &mut Gathered) -> Option<()> {
        if let Some(&is_whole) = gathered.get(&record.id) {
            return is_whole.then_some(());
        }
        let (place, mut ids) = (gathered.insert_full(record.id, false).0, Vec::new());
        record.references(&mut ids);
        for inner in ids.into_iter().filter_map(|id| self.shapes.model.get(id)) {
            self.gather(inner, Some(depth + 1).filter(|&depth| depth < SHAPE_DEPTH)?, gathered)?;
        }
        gathered[place] = true;
        Some(())
    }
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = Triangle> {
    let corner = |index: u32| {
        let own = mesh.positions.get(index as usize * 3..)?.first_chunk()?;
        Some((Vec3::from_array(*own).as_dvec3() + DVec3::from_array(mesh.origin)) * 1000.0)
    };
    mesh.indices.as_chunks().0.iter().filter_map(move |&[a, b, c]| Some([corner(a)?, corner(b)?, corner(c)?]))
}
