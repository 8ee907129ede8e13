//! The stable codes of findings. `docs/findings.md` explains each, and `explain` prints that text.

macro_rules! codes {
    ($($variant:ident, $name:literal, $severity:ident, $title:literal, $advice:literal;)*) => {
        /// In the order that reports list them. Those up to `ThroatAboveLeg` are about weld data.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
        pub enum Code { $($variant),* }

        impl Code {
#[cfg(feature = "cli")]
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity),* }
            }

            /// The heading of a group of these findings.
#[cfg(feature = "report")]
            pub fn title(self) -> &'static str {
                match self { $(Self::$variant => $title),* }
            }

            /// What to do next, where this tool cannot help.
            pub fn advice(self) -> Option<&'static str> {
                Some(match self { $(Self::$variant => $advice),* }).filter(|advice| !advice.is_empty())
            }
        }
    };
}

codes! {
    SizeNoPrefix, "size-no-prefix", Warning, "the fillet size has no prefix, so it is held", "";
    SeamUnknown, "seam-unknown", Warning, "no table knows the seam, so its size is held", "";
    SpacingAmbiguous, "spacing-ambiguous", Warning, "the spacing may be the clear gap, not centre to centre", "";
    SpacingNoLength, "spacing-no-length", Warning, "a gap needs an element length, so it is held", "";
    SidesDiffer, "sides-differ", Warning, "the two sides differ, and IFC 4.3 has one value for both", "";
    ValueConflict, "value-conflict", Warning, "two values disagree, so the legacy one is held", "";
    ValueUnusable, "value-unusable", Warning, "a value or its meaning is not certain, so it is held", "";
    WeldUnmapped, "weld-unmapped", Warning, "a weld has no data that a mapping knows", "";
    SizeContradicted, "size-contradicted", Warning, "the weld's solid contradicts the letter of its size",
        "";
    SizeAgainstSolid, "size-against-solid", Warning, "a size is not that of the weld's solid", "";
    PatternAgainstSolid, "pattern-against-solid", Warning, "a length or spacing is not that of the weld's bars", "";
    SizeMissing, "size-missing", Warning, "a weld states no size", "";
    PatternUnsound, "pattern-unsound", Warning, "a pattern is incomplete, or on a continuous weld", "";
    SpacingImplausible, "spacing-implausible", Warning, "a spacing is above 1 m", "";
    UnitUnknown, "unit-unknown", Warning, "the unit of the sizes is unknown", "Export the model with one length unit, and each project in a file of its own.";
    SizeMisplaced, "size-misplaced", Warning, "a size is of a kind that its seam does not have",
        "Check these sizes against the drawings. If a mapping or an earlier release wrote them, migrate the original model again.";
    AnswerDoubtful, "answer-doubtful", Warning, "an answer in the sheet does not fit what the model says",
        "Check these cells against the drawings. Correct or empty those that are wrong.";
    AnswerDropped, "answer-dropped", Warning, "a typed seam, size or pattern no longer applies",
        "Have the detailer answer these again, in the schedule of this revision.";
    ChangedAfterWelding, "changed-after-welding", Warning, "a weld has changed since the shop signed it",
        "Have each of these welds looked at again, and type who did that over its cell in the column Recheck.";
    SizeImplausible, "size-implausible", Warning, "a throat or leg is outside 1 to 100 mm",
        "Check that the sizes are in the model's length unit.";
    WrongOwner, "wrong-owner", Warning, "weld data is on an object that is no weld", "";
    WrongType, "wrong-type", Warning, "a weld property has the wrong type", "";
    UnknownProperty, "unknown-property", Warning, "Pset_FastenerWeld has a property that IFC 4.3 does not define", "";
    SurfaceUnknown, "surface-unknown", Warning, "a surface is not plane, curved or hollow", "Correct the surface in the source model, or give its label a meaning in a mapping.";
    ProcessUnknown, "process-unknown", Warning, "ISO 4063 has no such process number",
        "Correct the process number in the source model.";
    StaggeredContinuous, "staggered-not-intermittent", Warning, "a weld is staggered but not intermittent",
        "Set Intermittent, or clear Staggered, in the source model.";
    SpacingBelowLength, "spacing-below-length", Warning, "the spacing is below the element length",
        "The spacing is probably the clear gap: make it centre to centre in the source model.";
    ThroatAboveLeg, "throat-above-leg", Warning, "the throat is above the leg",
        "Check whether throat and leg were swapped in the source model.";
    MarkDiffers, "mark-differs", Warning, "assemblies of one mark have different welds", "Ask the detailer whether assemblies that share a mark are meant to differ.";
    ModelMoved, "model-moved", Warning, "the whole model seems to have been moved", "Ask the detailer whether the model's origin has moved, and check a few signed welds against the steel.";
    RegisterOfOtherProject, "register-of-other-project", Warning, "the register may be another project's", "Check that this is the register of this project.";
    RegisterUnnumbered, "register-unnumbered", Warning, "the register has no numbers to keep", "If numbers are written on the steel already, use a copy of the register that still has them.";
    SheetHasOtherWelds, "sheet-has-other-welds", Warning, "another sheet of the workbook has welds that the register lacks", "Copy those rows, with their hidden cells, to the sheet Welds.";
    InputFailed, "input-failed", Error, "the input could not be migrated", "";
    RecordInvalid, "record-invalid", Warning, "a record was invalid in the input, and is carried along", "";
    DanglingReference, "dangling-reference", Warning, "the input refers to a record that it does not have", "";
    EncodingGuessed, "encoding-guessed", Warning, "the ifcXML does not declare its true encoding", "";
    DecimalComma, "decimal-comma", Warning, "a number in the ifcXML has a decimal comma", "Check these numbers, and have the exporter write a point.";
    RecordDropped, "record-dropped", Warning, "a record has no successor in IFC 4.3, and is removed",
        "Keep the original model: it holds records that the output lacks.";
    DependentRemoved, "dependent-removed", Warning, "a record is removed with one that it needs", "";
    ValueDropped, "value-dropped", Warning, "IFC 4.3 has no place for a value, so only the report has it",
        "";
    ValueAssumed, "value-assumed", Warning, "IFC 4.3 requires a direction that the model does not give", "";
    RuleBroken, "rule-broken", Warning, "a record breaks a rule that is new in IFC 4.3", "";
    GeoreferenceUnsure, "georeference-unsure", Warning, "the model's place on the map is incomplete or in doubt", "Check the model's position on a map, and complete ePSet_MapConversion and ePSet_ProjectedCRS in the source model.";
    DefinitionOutdated, "definition-outdated", Warning, "a definition names a class or type that IFC 4.3 lacks", "Choose a class or type of IFC 4.3 for each of these, and write it into the definition.";
    SignatureRemoved, "signature-removed", Warning, "the file's signature no longer holds, and is removed", "Keep the signed original, and have the output signed again if the receiver needs that.";
    SchemaNameKept, "schema-name-kept", Warning, "the file keeps the name of its IFC 4.3 draft", "";
    WeldsNotExported, "welds-not-exported", Note, "the export left the welds out", "Ask the detailer for an export that has the welds.";
    ConvertedFromCis2, "converted-from-cis2", Note, "CIS/2 is written as a weld model", "";
    RuleUnmatched, "rule-unmatched", Note, "a rule of a mapping matched nothing", "Check the spelling of the rules that matched nothing.";
    TextOutdated, "text-outdated", Note, "a kept text says something else than its property now does", "Have the author of the definition rewrite the texts that are named.";
    RegisterMatched, "register-matched", Note, "the welds are matched with the last schedule", "";
    PiecesRemoved, "pieces-removed", Note, "whole pieces of the register are not in the model", "";
    SheetNotRead, "sheet-not-read", Note, "another sheet of the workbook has our headings, and is not read", "";
    NoWeldData, "no-weld-data", Note, "the model has fasteners, but no weld data that a mapping knows", "";
    LabelUnknown, "label-unknown", Note, "a label is in no table, and passes through", "";
    ValueLeft, "value-left", Note, "a value has no counterpart in Pset_FastenerWeld, and stays", "";
    DescriptionDropped, "description-dropped", Note, "a record goes, and only the report has its description", "";
    SetUnattached, "set-unattached", Note, "a weld set is attached to nothing", "";

    OlderSchema, "older-schema", Note, "the file is in an older schema", "";
    ConvertedFromXml, "converted-from-ifcxml", Note, "ifcXML is written as STEP", "";
    DefinitionUnchanged, "definition-unchanged", Note, "the definition needs no change", "";
    ByteOrderMarkRemoved, "byte-order-mark-removed", Note, "the byte order mark is removed", "";
    ViewReplaced, "view-replaced", Note, "the model view is replaced", "";
    ValueKept, "value-kept", Note, "a removed attribute's value is kept in a Legacy_ property set", "";
    ValueNeutral, "value-neutral", Note, "an attribute gets a neutral value", "";
    ReferenceRemoved, "reference-removed", Note, "a reference is taken out", "";
    NameMadeUnique, "name-made-unique", Note, "names are made unique", "";
    PropertyNotStandard, "property-not-standard", Note, "standard sets keep properties that IFC 4.3 does not list", "";
    Deprecated, "deprecated", Note, "what IFC 4.3 deprecates stays, since it is valid", "";
}

#[cfg(feature = "report")]
impl Code {
    pub fn is_about_welds(self) -> bool {
        self <= Self::ThroatAboveLeg
    }

    /// Whether it is the rest of a weld that speaks against a value, which the model still states or lacks.
    pub fn is_witness(self) -> bool {
        self >= Self::SizeContradicted && self <= Self::SpacingImplausible
    }

    /// Whether nobody may weld until it is settled.
    pub fn holds_weld(self) -> bool {
        self.is_about_welds() && self != Self::ChangedAfterWelding
    }

    /// This code's section of the manual.
    #[cfg(feature = "cli")]
    pub fn explanation(self) -> Option<&'static str> {
        let mut sections = include_str!("../../docs/findings.md").split("\n### ");
        let text = sections.find_map(|section| section.strip_prefix(self.name())?.strip_prefix('\n'))?;
        text.split("\n## ").next().map(str::trim)
    }
}

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// For the record; nothing to do.
    Note,
    /// A person should look or decide.
    Warning,
    /// The input could not be migrated.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::Code;

    #[test]
    fn every_code_is_explained_in_the_manual() {
        for code in Code::ALL {
            assert!(code.explanation().is_some_and(|text| text.len() > 60), "{}", code.name());
        }
    }
}
