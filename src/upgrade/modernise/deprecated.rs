//! What is still valid in 4.3 but marked for removal. The lists are those of buildingSMART's rule IFC102.

use std::collections::BTreeMap;

use crate::finding::{Fact, sentences};
use crate::ifc::model::{Model, Record, references};
use crate::ifc::schema::kind_of;

/// Records of exactly these entities.
const ENTITIES: &str = "IfcBuildingSystem IfcCivilElement IfcCivilElementType IfcDoorLiningProperties \
    IfcDoorPanelProperties IfcElectricDistributionBoard IfcElectricDistributionBoardType IfcEnergyConversionDevice \
    IfcFaceBasedSurfaceModel IfcFlowController IfcFlowFitting IfcFlowMovingDevice IfcFlowSegment IfcFlowStorageDevice \
    IfcFlowTerminal IfcFlowTreatmentDevice IfcMaterialClassificationRelationship IfcMaterialList \
    IfcPermeableCoveringProperties IfcPostalAddress IfcRelConnectsPortToElement IfcRelCoversBldgElements \
    IfcRelCoversSpaces IfcRelServicesBuildings IfcTelecomAddress IfcTextLiteral IfcTrapeziumProfileDef \
    IfcWallStandardCase IfcWindowLiningProperties IfcWindowPanelProperties";

/// An entity with its subtypes, and its deprecated attributes.
const ATTRIBUTES: [(&str, &[&str]); 14] = [
    ("IfcBuilding", &["BuildingAddress", "ElevationOfRefHeight", "ElevationOfTerrain"]),
    ("IfcBuildingStorey", &["Elevation"]),
    ("IfcFillAreaStyleHatching", &["PointOfReferenceHatchLine"]),
    ("IfcOrganization", &["Addresses"]),
    ("IfcPerson", &["Addresses"]),
    ("IfcPile", &["ConstructionType"]),
    ("IfcReinforcingElement", &["SteelGrade"]),
    ("IfcRelAssigns", &["RelatedObjectsType"]),
    ("IfcSite", &["LandTitleNumber", "SiteAddress"]),
    ("IfcStairFlight", &["NumberOfRisers", "NumberOfTreads", "RiserHeight", "TreadLength"]),
    ("IfcSurfaceStyleRendering", &["DiffuseTransmissionColour", "ReflectionColour", "TransmissionColour"]),
    ("IfcSurfaceTexture", &["Parameter"]),
    ("IfcTendon", &["NominalDiameter", "CrossSectionArea"]),
    ("IfcTextureCoordinateGenerator", &["Parameter"]),
];

/// Entities with their subtypes, and their deprecated values of `PredefinedType`.
const ITEMS: [(&[&str], &[&str]); 6] = [
    (&["IfcBuildingElementProxy"], &["PROVISIONFORSPACE", "PROVISIONFORVOID"]),
    (&["IfcCableCarrierFitting", "IfcCableCarrierFittingType"], &["TEE", "CROSS", "REDUCER"]),
    (&["IfcFireSuppressionTerminal", "IfcFireSuppressionTerminalType"], &["SPRINKLERDEFLECTOR"]),
    (&["IfcGeographicElement", "IfcGeographicElementType"], &["SOIL_BORING_POINT"]),
    (&["IfcSpace", "IfcSpaceType"], &["INTERNAL", "EXTERNAL"]),
    (&["IfcWall", "IfcWallType"], &["POLYGONAL", "STANDARD"]),
];

/// The finding that counts what is deprecated in the model, if anything is.
pub fn count_deprecated(model: &mut Model) -> Option<Fact> {
    references::sweep(model);
    let entities: crate::format::step::EntityKinds =
        ENTITIES.split(' ').map(|name| kind_of(name.as_bytes())).collect();
    let holders: Vec<_> = ATTRIBUTES
        .iter()
        .map(|(entity, _)| entity)
        .chain(ITEMS.iter().flat_map(|(entities, _)| *entities))
        .copied()
        .collect();
    let runs = model.in_runs(&entities.union(&model.schema.kinds(&holders)), |run| {
        let mut found = Vec::new();
        for record in run {
            found.extend(entities.contains(record.kind).then(|| record.class().into_owned()));
            found.extend(values(record));
        }
        found
    });
    let mut counts = BTreeMap::<_, usize>::new();
    runs.into_iter().flatten().for_each(|name| *counts.entry(name).or_default() += 1);
    let list: Vec<_> = counts.iter().map(|(name, count)| format!("{count} {name}")).collect();
    (!list.is_empty()).then(|| sentences::deprecated(&list.join(", ")))
}

fn values(record: Record<'_>) -> impl Iterator<Item = String> {
    let attributes =
        ATTRIBUTES.iter().filter(move |(entity, _)| record.is_a(entity)).flat_map(|(_, names)| *names);
    let items = ITEMS
        .iter()
        .filter(move |(entities, _)| entities.iter().any(|entity| record.is_a(entity)))
        .flat_map(|(_, items)| *items);
    let set = attributes.filter(move |name| !record.get(name).is_null());
    set.chain(items.filter(move |item| record.get("PredefinedType").is_item(item)))
        .map(move |name| format!("{}.{name}", record.class()))
}
