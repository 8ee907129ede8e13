//! What became of the entities, attributes and enumeration items that IFC 4.3 no longer has.

use Meaning::{Item, Named, Same};

use crate::ifc::schema::{Entity, Version};

/// How a successor says what the record was.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// The class of the successor says enough.
    Same,
    /// The successor tells the old class by this `PredefinedType`.
    Item(&'static str),
    /// The successor has `USERDEFINED`, and keeps the old class as its `ObjectType`.
    Named,
}

/// An old entity, its successor, and how that keeps its meaning.
pub const SUCCESSORS: &[(&str, &str, Meaning)] = &[
    // Elements
    ("IfcBeamStandardCase", "IfcBeam", Same),
    ("IfcColumnStandardCase", "IfcColumn", Same),
    ("IfcDoorStandardCase", "IfcDoor", Same),
    ("IfcMemberStandardCase", "IfcMember", Same),
    ("IfcOpeningStandardCase", "IfcOpeningElement", Same),
    ("IfcPlateStandardCase", "IfcPlate", Same),
    ("IfcSlabStandardCase", "IfcSlab", Same),
    ("IfcWindowStandardCase", "IfcWindow", Same),
    ("IfcSlabElementedCase", "IfcSlab", Named),
    ("IfcWallElementedCase", "IfcWall", Item("ELEMENTEDWALL")),
    ("IfcChamferEdgeFeature", "IfcVoidingFeature", Item("CHAMFER")),
    ("IfcRoundedEdgeFeature", "IfcVoidingFeature", Item("EDGE")),
    ("IfcElectricDistributionPoint", "IfcDistributionBoard", Named),
    ("IfcElectricalElement", "IfcDistributionElement", Named),
    ("IfcEquipmentElement", "IfcBuildingElementProxy", Named),
    ("IfcProxy", "IfcBuildingElementProxy", Named),
    // Types
    ("IfcDoorStyle", "IfcDoorType", Same),
    ("IfcWindowStyle", "IfcWindowType", Same),
    ("IfcElectricHeaterType", "IfcSpaceHeaterType", Same),
    ("IfcGasTerminalType", "IfcBurnerType", Same),
    // Groups, processes and controls
    ("IfcElectricalCircuit", "IfcDistributionCircuit", Item("ELECTRICAL")),
    ("IfcCondition", "IfcGroup", Named),
    ("IfcMove", "IfcTask", Item("MOVE")),
    ("IfcOrderAction", "IfcTask", Named),
    ("IfcConditionCriterion", "IfcPerformanceHistory", Named),
    ("IfcServiceLife", "IfcPerformanceHistory", Named),
    ("IfcEquipmentStandard", "IfcActionRequest", Named),
    ("IfcFurnitureStandard", "IfcActionRequest", Named),
    ("IfcSpaceProgram", "IfcActionRequest", Named),
    ("IfcProjectOrderRecord", "IfcProjectOrder", Named),
    ("IfcScheduleTimeControl", "IfcWorkCalendar", Named),
    ("IfcTimeSeriesSchedule", "IfcWorkCalendar", Named),
    ("IfcStructuralLinearActionVarying", "IfcStructuralCurveAction", Same),
    ("IfcStructuralPlanarActionVarying", "IfcStructuralSurfaceAction", Same),
    // Relationships
    ("IfcRelAssignsTasks", "IfcRelAssignsToControl", Same),
    ("IfcRelAssignsToProjectOrder", "IfcRelAssignsToControl", Same),
    ("IfcRelSchedulesCostItems", "IfcRelAssignsToControl", Same),
    ("IfcRelInteractionRequirements", "IfcRelAssignsToControl", Same),
    ("IfcRelOccupiesSpaces", "IfcRelAssignsToActor", Same),
    ("IfcRelConnectsStructuralElement", "IfcRelAssignsToProduct", Same),
    ("IfcRelOverridesProperties", "IfcRelDefinesByProperties", Same),
    ("IfcRelAssociatesProfileProperties", "IfcRelAssociatesProfileDef", Same),
    ("IfcApprovalActorRelationship", "IfcResourceApprovalRelationship", Same),
    ("IfcApprovalPropertyRelationship", "IfcResourceApprovalRelationship", Same),
    ("IfcConstraintAggregationRelationship", "IfcResourceConstraintRelationship", Same),
    ("IfcConstraintRelationship", "IfcResourceConstraintRelationship", Same),
    ("IfcPropertyConstraintRelationship", "IfcResourceConstraintRelationship", Same),
    ("IfcConstraintClassificationRelationship", "IfcExternalReferenceRelationship", Same),
    ("IfcReferencesValueDocument", "IfcExternalReferenceRelationship", Same),
    ("IfcTimeSeriesReferenceRelationship", "IfcExternalReferenceRelationship", Same),
    // Properties
    ("IfcElectricalBaseProperties", "IfcPropertySet", Same),
    ("IfcEnergyProperties", "IfcPropertySet", Same),
    ("IfcFluidFlowProperties", "IfcPropertySet", Same),
    ("IfcServiceLifeFactor", "IfcPropertySet", Same),
    ("IfcSoundProperties", "IfcPropertySet", Same),
    ("IfcSoundValue", "IfcPropertySet", Same),
    ("IfcSpaceThermalLoadProperties", "IfcPropertySet", Same),
    ("IfcExtendedMaterialProperties", "IfcMaterialProperties", Same),
    ("IfcFuelProperties", "IfcMaterialProperties", Same),
    ("IfcGeneralMaterialProperties", "IfcMaterialProperties", Same),
    ("IfcHygroscopicMaterialProperties", "IfcMaterialProperties", Same),
    ("IfcMechanicalConcreteMaterialProperties", "IfcMaterialProperties", Same),
    ("IfcMechanicalMaterialProperties", "IfcMaterialProperties", Same),
    ("IfcMechanicalSteelMaterialProperties", "IfcMaterialProperties", Same),
    ("IfcOpticalMaterialProperties", "IfcMaterialProperties", Same),
    ("IfcProductsOfCombustionProperties", "IfcMaterialProperties", Same),
    ("IfcThermalMaterialProperties", "IfcMaterialProperties", Same),
    ("IfcWaterProperties", "IfcMaterialProperties", Same),
    ("IfcRelaxation", "IfcComplexProperty", Same),
    ("IfcGeneralProfileProperties", "IfcProfileProperties", Same),
    ("IfcRibPlateProfileProperties", "IfcProfileProperties", Same),
    ("IfcStructuralProfileProperties", "IfcProfileProperties", Same),
    ("IfcStructuralSteelProfileProperties", "IfcProfileProperties", Same),
    // Geometry and presentation
    ("Ifc2DCompositeCurve", "IfcCompositeCurve", Same),
    ("IfcBezierCurve", "IfcBSplineCurveWithKnots", Same),
    ("IfcRationalBezierCurve", "IfcRationalBSplineCurveWithKnots", Same),
    ("IfcProductRepresentation", "IfcProductDefinitionShape", Same),
    ("IfcRepresentation", "IfcShapeRepresentation", Same),
    ("IfcRepresentationContext", "IfcGeometricRepresentationContext", Same),
    ("IfcAnnotationCurveOccurrence", "IfcStyledItem", Same),
    ("IfcAnnotationFillAreaOccurrence", "IfcStyledItem", Same),
    ("IfcAnnotationSurfaceOccurrence", "IfcStyledItem", Same),
    ("IfcAnnotationSymbolOccurrence", "IfcStyledItem", Same),
    ("IfcAnnotationTextOccurrence", "IfcStyledItem", Same),
    ("IfcDimensionCurve", "IfcStyledItem", Same),
    ("IfcDimensionCurveTerminator", "IfcStyledItem", Same),
    ("IfcProjectionCurve", "IfcStyledItem", Same),
    ("IfcTerminatorSymbol", "IfcStyledItem", Same),
    ("IfcDraughtingPreDefinedTextFont", "IfcExternallyDefinedTextFont", Same),
    ("IfcTextStyleWithBoxCharacteristics", "IfcTextStyleTextModel", Same),
    // A dimension is the curves that draw it.
    ("IfcAngularDimension", "IfcGeometricCurveSet", Same),
    ("IfcDiameterDimension", "IfcGeometricCurveSet", Same),
    ("IfcDimensionCurveDirectedCallout", "IfcGeometricCurveSet", Same),
    ("IfcDraughtingCallout", "IfcGeometricCurveSet", Same),
    ("IfcLinearDimension", "IfcGeometricCurveSet", Same),
    ("IfcRadiusDimension", "IfcGeometricCurveSet", Same),
    ("IfcStructuredDimensionCallout", "IfcGeometricCurveSet", Same),
    // Other resources
    ("IfcClassificationItem", "IfcClassificationReference", Same),
    ("IfcClassificationNotation", "IfcClassificationReference", Same),
    ("IfcEnvironmentalImpactValue", "IfcAppliedValue", Same),
];

/// Entities whose content IFC 4.3 writes into the records that refer to them, or that they refer to.
pub const INLINED: &[&str] = &[
    "IfcAnnotationSurface",
    "IfcAppliedValueRelationship",
    "IfcCalendarDate",
    "IfcClassificationItemRelationship",
    "IfcClassificationNotationFacet",
    "IfcCoordinatedUniversalTimeOffset",
    "IfcDateAndTime",
    "IfcDocumentElectronicFormat",
    "IfcLocalTime",
    "IfcOneDirectionRepeatFactor",
    "IfcPresentationStyleAssignment",
    "IfcTwoDirectionRepeatFactor",
];

pub const NO_SUCCESSOR: &[&str] = &[
    "IfcDefinedSymbol",
    "IfcExternallyDefinedSymbol",
    "IfcPreDefinedDimensionSymbol",
    "IfcPreDefinedPointMarkerSymbol",
    "IfcPreDefinedTerminatorSymbol",
    "IfcSymbolStyle",
    "IfcFillAreaStyleTileSymbolWithStyle",
    "IfcDraughtingCalloutRelationship",
    "IfcDimensionCalloutRelationship",
    "IfcDimensionPair",
    "IfcTextureMap",
    "IfcVertexBasedTextureMap",
    "IfcTextureCoordinateGenerator",
    "IfcBlobTexture",
    "IfcCraneRailAShapeProfileDef",
    "IfcCraneRailFShapeProfileDef",
    "IfcConnectionPortGeometry",
    "IfcRelAssociatesAppliedValue",
    "IfcRelAssociates",
    "IfcBoundedSurface",
];

/// An entity (with its subtypes), an attribute of it, and that attribute's name in 4.3.
const ATTRIBUTES: &[(&str, &str, &str)] = &[
    ("IfcProperty", "Description", "Specification"),
    ("IfcExternalReference", "ItemReference", "Identification"),
    ("IfcPerson", "Id", "Identification"),
    ("IfcOrganization", "Id", "Identification"),
    ("IfcActionRequest", "RequestID", "Identification"),
    ("IfcAsset", "AssetID", "Identification"),
    ("IfcConstructionResource", "ResourceIdentifier", "Identification"),
    ("IfcCostSchedule", "ID", "Identification"),
    ("IfcDocumentInformation", "DocumentId", "Identification"),
    ("IfcPermit", "PermitID", "Identification"),
    ("IfcProcedure", "ProcedureID", "Identification"),
    ("IfcProjectOrder", "ID", "Identification"),
    ("IfcSpaceProgram", "SpaceProgramIdentifier", "Identification"),
    ("IfcTask", "TaskId", "Identification"),
    ("IfcWorkControl", "Identifier", "Identification"),
    ("IfcElectricDistributionPoint", "DistributionPointFunction", "PredefinedType"),
    ("IfcInventory", "InventoryType", "PredefinedType"),
    ("IfcProcedure", "ProcedureType", "PredefinedType"),
    ("IfcRamp", "ShapeType", "PredefinedType"),
    ("IfcReinforcingBar", "BarRole", "PredefinedType"),
    ("IfcRoof", "ShapeType", "PredefinedType"),
    ("IfcStair", "ShapeType", "PredefinedType"),
    ("IfcTransportElement", "OperationType", "PredefinedType"),
    ("IfcWorkControl", "WorkControlType", "PredefinedType"),
    ("IfcWindowStyle", "OperationType", "PartitioningType"),
    ("IfcStairFlight", "NumberOfRiser", "NumberOfRisers"),
    ("IfcLaborResource", "SkillSet", "LongDescription"),
    ("IfcSubContractResource", "JobDescription", "LongDescription"),
    ("IfcApproval", "ApprovalDateTime", "TimeOfApproval"),
    ("IfcApproval", "ApprovalStatus", "Status"),
    ("IfcApproval", "ApprovalLevel", "Level"),
    ("IfcApproval", "ApprovalQualifier", "Qualifier"),
    ("IfcApprovalRelationship", "RelatedApproval", "RelatedApprovals"),
    ("IfcApprovalActorRelationship", "Actor", "RelatedResourceObjects"),
    ("IfcApprovalActorRelationship", "Approval", "RelatingApproval"),
    ("IfcApprovalPropertyRelationship", "ApprovedProperties", "RelatedResourceObjects"),
    ("IfcApprovalPropertyRelationship", "Approval", "RelatingApproval"),
    ("IfcConstraintAggregationRelationship", "RelatedConstraints", "RelatedResourceObjects"),
    ("IfcConstraintRelationship", "RelatedConstraints", "RelatedResourceObjects"),
    ("IfcPropertyConstraintRelationship", "RelatedProperties", "RelatedResourceObjects"),
    ("IfcConstraintClassificationRelationship", "ClassifiedConstraint", "RelatedResourceObjects"),
    ("IfcConstraintClassificationRelationship", "RelatedClassifications", "RelatingReference"),
    ("IfcReferencesValueDocument", "ReferencingValues", "RelatedResourceObjects"),
    ("IfcReferencesValueDocument", "ReferencedDocument", "RelatingReference"),
    ("IfcTimeSeriesReferenceRelationship", "ReferencedTimeSeries", "RelatedResourceObjects"),
    ("IfcTimeSeriesReferenceRelationship", "TimeSeriesReferences", "RelatingReference"),
    ("IfcRelConnectsStructuralElement", "RelatingElement", "RelatingProduct"),
    ("IfcRelConnectsStructuralElement", "RelatedStructuralMember", "RelatedObjects"),
    ("IfcRelInteractionRequirements", "RelatingSpaceProgram", "RelatingControl"),
    ("IfcRelInteractionRequirements", "RelatedSpaceProgram", "RelatedObjects"),
    ("IfcRelCoversSpaces", "RelatedSpace", "RelatingSpace"),
    ("IfcClassification", "Location", "Specification"),
    ("IfcClassificationItem", "Notation", "Identification"),
    ("IfcClassificationItem", "Title", "Name"),
    ("IfcClassificationItem", "ItemOf", "ReferencedSource"),
    ("IfcCostValue", "CostType", "Category"),
    ("IfcEnvironmentalImpactValue", "ImpactType", "Condition"),
    ("IfcMaterialRelationship", "Expression", "MaterialExpression"),
    ("IfcExtendedMaterialProperties", "ExtendedProperties", "Properties"),
    ("IfcWorkTime", "Start", "StartDate"),
    ("IfcWorkTime", "Finish", "FinishDate"),
    ("IfcAsymmetricIShapeProfileDef", "OverallWidth", "BottomFlangeWidth"),
    ("IfcAsymmetricIShapeProfileDef", "FlangeThickness", "BottomFlangeThickness"),
    ("IfcAsymmetricIShapeProfileDef", "FilletRadius", "BottomFlangeFilletRadius"),
    ("IfcCurveStyleFontAndScaling", "CurveFont", "CurveStyleFont"),
    ("IfcFillAreaStyle", "ModelorDraughting", "ModelOrDraughting"),
    ("IfcImageTexture", "UrlReference", "URLReference"),
    ("IfcSurfaceTexture", "TextureType", "Mode"),
    ("IfcTextStyleWithBoxCharacteristics", "CharacterSpacing", "LetterSpacing"),
    ("IfcStructuralCurveConnection", "Axis", "AxisDirection"),
    ("IfcStructuralLoadTemperature", "DeltaT_Constant", "DeltaTConstant"),
    ("IfcStructuralLoadTemperature", "DeltaT_Y", "DeltaTY"),
    ("IfcStructuralLoadTemperature", "DeltaT_Z", "DeltaTZ"),
    ("IfcBoundaryEdgeCondition", "LinearStiffnessByLengthX", "TranslationalStiffnessByLengthX"),
    ("IfcBoundaryEdgeCondition", "LinearStiffnessByLengthY", "TranslationalStiffnessByLengthY"),
    ("IfcBoundaryEdgeCondition", "LinearStiffnessByLengthZ", "TranslationalStiffnessByLengthZ"),
    ("IfcBoundaryFaceCondition", "LinearStiffnessByAreaX", "TranslationalStiffnessByAreaX"),
    ("IfcBoundaryFaceCondition", "LinearStiffnessByAreaY", "TranslationalStiffnessByAreaY"),
    ("IfcBoundaryFaceCondition", "LinearStiffnessByAreaZ", "TranslationalStiffnessByAreaZ"),
    ("IfcBoundaryNodeCondition", "LinearStiffnessX", "TranslationalStiffnessX"),
    ("IfcBoundaryNodeCondition", "LinearStiffnessY", "TranslationalStiffnessY"),
    ("IfcBoundaryNodeCondition", "LinearStiffnessZ", "TranslationalStiffnessZ"),
];

/// Enumeration items and their successors. Any other that went becomes `USERDEFINED`.
pub const ITEMS: &[(&str, &str)] = &[
    ("MODIFIEDADDED", "MODIFIED"),
    ("MODIFIEDDELETED", "DELETED"),
    ("COMISSIONINGENGINEER", "COMMISSIONINGENGINEER"),
    ("LINEARDIFFUSER", "DIFFUSER"),
    ("LINEARGRILLE", "GRILLE"),
    ("ELECTRICMETER", "ENERGYMETER"),
    ("ELECTRICHEATER", "FREESTANDINGELECTRICHEATER"),
    ("WATERCOOLER", "FREESTANDINGWATERCOOLER"),
    ("WATERHEATER", "FREESTANDINGWATERHEATER"),
    ("PANELRADIATOR", "RADIATOR"),
    ("SECTIONALRADIATOR", "RADIATOR"),
    ("TUBULARRADIATOR", "RADIATOR"),
    ("CHANGE", "CHANGEORDER"),
    ("MAINTENANCE", "MAINTENANCEWORKORDER"),
    ("MOVE", "MOVEORDER"),
    ("PURCHASE", "PURCHASEORDER"),
    ("WORK", "WORKORDER"),
];

/// Attributes whose `USERDEFINED` needs an `ObjectType` in 4.3.
pub const USER_DEFINABLE: [&str; 4] = ["PredefinedType", "ActionType", "ActionSource", "TheoryType"];

/// Removed attributes with a value that says nothing: what every exporter writes, or what the
/// record shows anyway. The summary counts these, and no property keeps them.
pub const DEFAULTS: &[(&str, Option<&str>)] =
    &[("CompositionType", Some("ELEMENT")), ("ProxyType", Some("PRODUCT")), ("RelatedObjectsType", None)];

/// The 4.3 entity that a record of `entity` becomes, if it stays a record.
pub fn successor(entity: &Entity) -> Option<(&'static Entity, Meaning)> {
    let target = Version::Ifc4x3.schema();
    match target.of_kind(entity.kind).filter(|same| !same.is_abstract) {
        Some(same) => Some((same, Same)),
        None => SUCCESSORS
            .iter()
            .find(|(old, ..)| *old == entity.name)
            .and_then(|&(_, new, meaning)| Some((target.entity(new)?, meaning))),
    }
}

/// Whether records of `entity` cannot be upgraded. IFC4 redefined some textures under their old names.
pub fn has_no_successor(entity: &Entity, from: Version) -> bool {
    from == Version::Ifc2x3 && NO_SUCCESSOR.contains(&entity.name)
}

/// The name that an attribute of `entity` has in `successor`.
pub fn attribute_name(entity: &Entity, attribute: &'static str, successor: &Entity) -> &'static str {
    let renamed = ATTRIBUTES.iter().find(|&&(owner, old, new)| {
        old == attribute && entity.is_a(owner) && successor.position(new).is_some()
    });
    renamed.map_or(attribute, |&(.., new)| new)
}

/// Abstract classes have no records, so only a text can name one.
const ABSTRACT_SUCCESSORS: [(&str, &str); 2] =
    [("IfcBuildingElement", "IfcBuiltElement"), ("IfcBuildingElementType", "IfcBuiltElementType")];

/// How IFC 4.3 spells a class or type that a text names, such as `IfcDoorStyle` or `IfcSlab/FLOOR`.
/// Nothing if it has no successor.
pub fn class_in_text(text: &str) -> Option<String> {
    let (name, rest) =
        text.split_at(text.find(|sign: char| !sign.is_ascii_alphanumeric()).unwrap_or(text.len()));
    let target = Version::Ifc4x3.schema();
    if target.entity(name).is_some()
        || target.type_named(name).is_some()
        || !name.to_ascii_lowercase().starts_with("ifc")
    {
        return Some(text.to_owned());
    }
    let of_abstract = ABSTRACT_SUCCESSORS.into_iter().map(|(old, new)| (old, new, Same));
    let (_, new, meaning) =
        SUCCESSORS.iter().copied().chain(of_abstract).find(|(old, ..)| old.eq_ignore_ascii_case(name))?;
    Some(match meaning {
        Item(item) if rest.is_empty() => format!("{new}/{item}"),
        _ => format!("{new}{rest}"),
    })
}
