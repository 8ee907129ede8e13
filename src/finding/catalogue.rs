//! Every finding, each in one place: its explanation, code, severity, title, remedy and sentences.
//!
//! To add one, write its entry here, and call its sentence from `finding::sentences`. Reports list the findings in the
//! order of the entries. `reweld explain` prints the comment above an entry, and a test writes `docs/findings.md` from those.

use super::remedy::Remedy;
use super::sentence::{Quotable, Sentence};
use super::severity::{About, Severity};
use crate::error::Advice;

/// What was found, as data. Many findings may share one fact, as equal welds do.
#[derive(Debug)]
pub struct Fact {
    pub code: Code,
    pub sentence: Sentence,
    pub remedy: Option<Remedy>,
    message: std::sync::OnceLock<Box<str>>,
}

impl Fact {
    fn new(code: Code, sentence: Sentence) -> Self {
        Self { code, sentence, remedy: code.usual_remedy(), message: std::sync::OnceLock::new() }
    }

    pub fn remedied_by(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }

    /// The sentence without its remedy.
    pub fn statement(&self) -> String {
        self.sentence.text()
    }

    /// The sentence, with the flag or the line that settles it.
    pub fn message(&self) -> &str {
        self.message.get_or_init(|| match self.remedy.as_ref().and_then(Remedy::clause) {
            Some(clause) => format!("{}; {clause}", self.statement()).into(),
            None => self.statement().into(),
        })
    }
}

#[cfg(feature = "report")]
impl Code {
    /// Whether the code is that of a warning about the values of a weld.
    pub fn is_about_welds(self) -> bool {
        matches!(self.about(), About::WeldValue | About::Witness) && self.severity() == Severity::Warning
    }

    /// Whether the code says that the rest of a weld speaks against a value, which the model still states or
    /// lacks.
    pub fn is_witness(self) -> bool {
        self.about() == About::Witness
    }

    /// Whether nobody may weld until it is settled.
    pub fn holds_weld(self) -> bool {
        self.is_about_welds() && self != Self::ChangedAfterWelding
    }
}

/// Makes [`Code`] and the module `sentences` of the entries below. The compiler checks the names of a
/// sentence's values against its wording.
macro_rules! findings {
    ($(
        $(#[doc = $explanation:literal])+
        $variant:ident {
            code: $code:literal,
            severity: $severity:ident,
            about: $about:ident,
            title: $title:literal,
            remedy: $remedy:expr,
            $(fn $sentence:ident($($value:ident),*) = $wording:literal;)+
        }
    )*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($variant),* }

        // A build without the command line or the weld map has no use for some of what follows.
        #[cfg_attr(not(feature = "cli"), allow(dead_code))]
        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The stable name, such as `size-no-prefix`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $code),* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity),* }
            }

            pub fn about(self) -> About {
                match self { $(Self::$variant => About::$about),* }
            }

            /// The heading of a group of these findings.
            pub fn title(self) -> &'static str {
                match self { $(Self::$variant => $title),* }
            }

            /// What settles such a finding, unless the code that reports it knows better.
            pub fn usual_remedy(self) -> Option<Remedy> {
                match self { $(Self::$variant => $remedy),* }
            }

            /// What it means and what to do about it, in Markdown.
            pub fn explanation(self) -> String {
                let lines: &[&str] = match self { $(Self::$variant => &[$($explanation),+]),* };
                lines.iter().map(|line| line.trim_start()).collect::<Vec<_>>().join("\n")
            }
        }

        /// A function for each sentence, which makes a fact of its values.
        #[cfg_attr(not(all(feature = "cli", feature = "map")), allow(dead_code))]
        pub mod sentences {
            use crate::finding::catalogue::{Code, Fact, Quotable, Sentence};
            $($(
                pub fn $sentence($($value: &impl Quotable),*) -> Fact {
                    let _names_fit = || format_args!(concat!($wording) $(, $value = "")*).to_string();
                    let values = vec![$((stringify!($value), $value.quoted())),*];
                    Fact::new(Code::$variant, Sentence { wording: $wording, values })
                }
            )+)*
        }
    };
}

findings! {
    /// A fillet has a size, but nothing says which: a Tekla size with no prefix, or `d` as its only size. In Europe
    /// such a number is the throat and in the US it is the leg, and the two are 41 % apart. The size stays where it
    /// was, and the schedule shows it as open.
    ///
    /// The message says what the weld's own solid shows. If it shows one of the two, run again with
    /// `--assume size=modelled`. Else ask the detailer, and give `--assume size=throat` or `--assume size=leg`, or settle
    /// each weld with `--decisions`. All of these work on the input or the output.
    SizeNoPrefix {
        code: "size-no-prefix",
        severity: Warning,
        about: WeldValue,
        title: "the fillet size has no prefix, so it is held",
        remedy: Some(Remedy::SIZE),
        fn size_no_prefix_solid_shows(sources, shown) =
            "{sources} has no prefix, but the weld's solid shows a {shown} of that size";
        fn size_no_prefix_solid_differs(sources) =
            "{sources} has no prefix, and is neither the throat nor the leg of the weld's solid";
        fn size_no_prefix_no_solid(sources) =
            "{sources} has no prefix, so it may be the throat or the leg, and no solid tells which";
    }

    /// What a size means depends on its seam, and no table knows this seam's label, so the size is held. Tekla's prefixes
    /// `a` and `z` can stand on a groove too. Put the label under `[seams]` in a mapping of your own, as the message shows,
    /// and pass that with `--mapping`.
    SeamUnknown {
        code: "seam-unknown",
        severity: Warning,
        about: WeldValue,
        title: "no table knows the seam, so its size is held",
        remedy: None,
        fn seam_unknown(sources, label) = "{sources} is held, since no table knows the seam '{label}'";
    }

    /// ISO 2553's `e` is the clear gap between weld elements, while IFC 4.3's WeldElementSpacing is centre to centre.
    /// The value is copied, as buildingSMART renamed one to the other, and its description marks it as unconfirmed.
    /// With an element length `l`, the two readings differ by `l`.
    ///
    /// Run again with `--assume spacing=gap` to write `e + l`, or `--assume spacing=pitch` to confirm the copy.
    SpacingAmbiguous {
        code: "spacing-ambiguous",
        severity: Warning,
        about: WeldValue,
        title: "the spacing may be the clear gap, not centre to centre",
        remedy: Some(Remedy::SPACING),
        fn spacing_ambiguous(sources) = "{sources} is taken as centre to centre, but may be the clear gap";
    }

    /// With `--assume spacing=gap`, the centre distance is the gap plus the element length. This weld has no usable
    /// element length, so its spacing stays where it was. Give the length or the centre distance with `--decisions`.
    SpacingNoLength {
        code: "spacing-no-length",
        severity: Warning,
        about: WeldValue,
        title: "a gap needs an element length, so it is held",
        remedy: Some(Remedy::Decide),
        fn spacing_no_length(sources) =
            "{sources} is a gap, but without an element length it gives no centre distance, so it is held";
    }

    /// The two sides of a weld have different sizes, lengths, spacings or counts, or one side's is missing or
    /// unreadable. IFC 4.3 has one value for both sides, so none is written, and the schedule shows both as open.
    /// The symbol has each side's own. Choose one with `--decisions`, or model each side as a weld of its own.
    SidesDiffer {
        code: "sides-differ",
        severity: Warning,
        about: WeldValue,
        title: "the two sides differ, and IFC 4.3 has one value for both",
        remedy: Some(Remedy::Decide),
        fn sides_differ_in_presence(sources) =
            "{sources} is on only one of two welded sides; IFC 4.3 has one value for both, so none is written";
        fn sides_differ_in_value(sources) =
            "{sources} differ; IFC 4.3 has one value for both sides, so none is written";
    }

    /// Two values claim the same property. One that is already in Pset_FastenerWeld under its 4.3 name wins, and the
    /// legacy one stays in its set. Of two legacy values neither is written. Choose with `--decisions`.
    ValueConflict {
        code: "value-conflict",
        severity: Warning,
        about: WeldValue,
        title: "two values disagree, so the legacy one is held",
        remedy: Some(Remedy::Decide),
        fn value_conflict_with_letter(sources, taken, assumed) =
            "{sources} is not taken as the {assumed}, as assumed, since the weld states a {taken} of that size already";
        fn value_conflict_with_spacing(sources) =
            "{sources} is not read as assumed, since the weld states a centre distance that shows the other reading";
        fn value_conflict_between_sources(sources, property) = "{sources} disagree on {property}, so it is not written";
        fn value_conflict_with_written(sources, property, written) =
            "{sources} is held, since {property} is already {written}";
    }

    /// A value cannot become its target's type exactly: it is zero or negative, a count with a fraction, a list of
    /// several, a measure of another kind, or text that could be read in two ways, such as `1,250`. It stays in its
    /// set. So does a size that no rule can give a meaning, such as `d` on a groove. Settle it with `--decisions`, or
    /// translate it with a value table in a mapping of your own.
    ValueUnusable {
        code: "value-unusable",
        severity: Warning,
        about: WeldValue,
        title: "a value or its meaning is not certain, so it is held",
        remedy: Some(Remedy::Decide),
        fn value_unusable_as_fillet_of_size_zero(sources, property) =
            "{sources} is a fillet of size zero, which may not be there at all, so {property} is held; if that side has no weld, answer none";
        fn value_unusable_because(sources, why) = "{sources} {why}, so it is held";
    }

    /// A fastener is made of bars, or calls itself a weld by its type, its name or the name of a set, but no mapping knows any
    /// of its data. It is listed without values. `reweld mapping draft MODEL > my.toml` lists its sets as a mapping to edit.
    WeldUnmapped {
        code: "weld-unmapped",
        severity: Warning,
        about: WeldValue,
        title: "a weld has no data that a mapping knows",
        remedy: Some(Remedy::DraftMapping),
        fn weld_unmapped() = "no mapping knows any data of this weld, so it has no values";
    }

    /// A size with no letter is taken as the throat, but the weld's solid has legs of that size, or the other way round.
    /// The flag is obeyed, and `check` repeats the warning while the size with no letter is still in the model. Ask the
    /// detailer which is right; `--assume size=modelled` on the original model follows the solids.
    SizeContradicted {
        code: "size-contradicted",
        severity: Warning,
        about: Witness,
        title: "the weld's solid contradicts the letter of its size",
        remedy: Some(Remedy::Instruction(&Advice {
            command_line: "Ask the detailer which is right, the size or the solid. --assume size=modelled follows the solids.",
            page: "Ask the detailer which is right, the size or the solid. The reweld page can follow the solids.",
        })),
        fn size_contradicted(sources, taken, shown) =
            "{sources} is taken as the {taken}, but the weld's solid shows a {shown} of that size";
    }

    /// A fillet's throat or leg is more than 5 % from that of its own solid. The value stays and shows as open, and the
    /// message has both figures. Ask the detailer, then correct the model or type the right size into the schedule for
    /// `--decisions`. If this exporter's solids are only a picture, give `--assume solids=nominal`, which holds for one run.
    SizeAgainstSolid {
        code: "size-against-solid",
        severity: Warning,
        about: Witness,
        title: "a size is not that of the weld's solid",
        remedy: Some(Remedy::NOMINAL),
        fn size_against_solid(property, stated, measured) =
            "{property} is {stated} mm, but the weld's solid shows {measured} mm";
    }

    /// Two or more bars of the weld's solid lie in one line, and their median length or centre distance is more than 5 % from
    /// the stated one. Often the stated spacing is the clear gap. The value stays and shows as open. Settle it with
    /// `--decisions`, or give `--assume solids=nominal` if the solids are only a picture.
    PatternAgainstSolid {
        code: "pattern-against-solid",
        severity: Warning,
        about: Witness,
        title: "a length or spacing is not that of the weld's bars",
        remedy: Some(Remedy::NOMINAL),
        fn pattern_against_solid(property, stated, measured) =
            "{property} is {stated} mm, but the bars of the weld's solid show {measured} mm";
    }

    /// A fillet states no throat and no leg, so nobody can weld it. If it has a solid of bars, the message says what they
    /// show, and `--assume unsized=modelled` writes that. Unequal legs stay open. A weld of bars that states no seam needs
    /// `--assume seam=fillet` too, since a bevel groove has the same bar.
    ///
    /// Else type the size, or `none`, into the schedule for `--decisions`. `--assume unsized=none` says for one run that the
    /// sizes are given elsewhere.
    SizeMissing {
        code: "size-missing",
        severity: Warning,
        about: Witness,
        title: "a weld states no size",
        remedy: Some(Remedy::UNSIZED),
        fn size_missing_no_solid() = "this fillet states no throat and no leg";
        fn size_missing_no_seam(throat, leg) =
            "this weld states no seam and no size; its solid shows a throat of {throat} mm and legs of {leg} mm";
        fn size_missing_solid_shows(throat, leg) =
            "this fillet states no size; its solid shows a throat of {throat} mm and legs of {leg} mm";
    }

    /// A fillet or groove is intermittent and lacks its element length or its spacing, or it is stated to be continuous and has
    /// a spacing. Type what is missing into the schedule, or `none` over what is wrong, and pass it with `--decisions`.
    PatternUnsound {
        code: "pattern-unsound",
        severity: Warning,
        about: Witness,
        title: "a pattern is incomplete, or on a continuous weld",
        remedy: Some(Remedy::Decide),
        fn pattern_unsound_incomplete(names) = "this weld is intermittent, but has no {names}";
        fn pattern_unsound_continuous(spacing) =
            "this weld is stated to be continuous, but has a WeldElementSpacing of {spacing}";
    }

    /// A spacing is above 1 m. Tekla writes its pitch as a plain number, which may be millimetres in a model of any unit, so a
    /// legacy spacing is held. One that is written already stays, and shows as open. Give the right one with `--decisions`, or
    /// name its `unit` in a mapping of your own.
    SpacingImplausible {
        code: "spacing-implausible",
        severity: Warning,
        about: Witness,
        title: "a spacing is above 1 m",
        remedy: Some(Remedy::Decide),
        fn spacing_implausible_held(sources, metres) =
            "{sources} would be a spacing of {metres} m, and may be in another unit, so it is held";
        fn spacing_implausible_written(metres) = "WeldElementSpacing is {metres} m; check its unit";
    }

    /// The file declares no length unit, or has projects or libraries with different ones. Bare numbers are migrated as they
    /// are, but nothing can check them; a value with a written unit is held; and the schedule marks every length as open.
    /// Export each project to a file of its own, with one length unit.
    UnitUnknown {
        code: "unit-unknown",
        severity: Warning,
        about: WeldValue,
        title: "the unit of the sizes is unknown",
        remedy: Some(Remedy::Advice("Export the model with one length unit, and each project in a file of its own.")),
        fn unit_unknown(property, value) =
            "{property} is {value}, but the file declares no length unit, or several that differ";
    }

    /// A throat or leg is written on a weld that has no fillet, or a diameter on a seam that has none. It stays, and shows
    /// as open. A mapping's rule or an earlier release may have put it there: migrate the original model again, or settle
    /// the value with `--decisions`.
    SizeMisplaced {
        code: "size-misplaced",
        severity: Warning,
        about: WeldValue,
        title: "a size is of a kind that its seam does not have",
        remedy: Some(Remedy::Advice("Check these sizes against the drawings. If a mapping or an earlier release wrote them, migrate the original model again.")),
        fn size_misplaced(property, size, seam) = "{property} is {size}, but the seam is {seam}, which has no such size";
    }

    /// A cell of `--decisions` or `--previous` is written, but looks like a slip or like an answer for another revision. It is
    /// above twice or below half of the open values; or its row does not show which question it answers, and it is none of
    /// the open values, or the model has no such value at all. A weld id, WPS, grade, test method, or shop or field that
    /// differs from the model's gets this warning too, and is not written. The model records a decided value, so a later run
    /// without the sheet does not repeat the warning.
    AnswerDoubtful {
        code: "answer-doubtful",
        severity: Warning,
        about: WeldValue,
        title: "an answer in the sheet does not fit what the model says",
        remedy: Some(Remedy::Advice("Check these cells against the drawings. Correct or empty those that are wrong.")),
        fn answer_doubtful(property, answer, why) = "{property} '{answer}' in the sheet {why}";
    }

    /// Somebody typed a seam, size or pattern into the register, and the model now says something else: it asks another question,
    /// or states the value itself. The model wins. The typed text is kept in the column `History`, and the message says what the
    /// cell has now. Have the detailer answer again in this revision's schedule.
    AnswerDropped {
        code: "answer-dropped",
        severity: Warning,
        about: WeldValue,
        title: "a typed seam, size or pattern no longer applies",
        remedy: Some(Remedy::Advice("Have the detailer answer these again, in the schedule of this revision.")),
        fn answer_dropped(weld, property, answer, why, now) =
            "{weld}: {property} '{answer}' {why}, so it no longer applies and is kept in History; the cell now says {now}";
    }

    /// The shop has entries for this weld, such as a welder or a date, and the weld has changed or was removed since. A sign-off
    /// holds only for the weld that was signed, so the column `Recheck` is open. It stays open through later revisions, and the weld
    /// map marks it, until a person has looked at the steel and typed over that cell.
    ChangedAfterWelding {
        code: "changed-after-welding",
        severity: Warning,
        about: WeldValue,
        title: "a weld has changed since the shop signed it",
        remedy: Some(Remedy::Advice("Have each of these welds looked at again, and type who did that over its cell in the column Recheck.")),
        fn changed_after_welding(number, what) =
            "{number} must be rechecked, since the shop's entries are older than this change: {what}";
    }

    /// A throat or leg is outside 1 to 100 mm. It is migrated as it is. The usual cause is a size in millimetres in a
    /// model whose length unit is the metre or the inch. Check it before anyone welds from it.
    SizeImplausible {
        code: "size-implausible",
        severity: Warning,
        about: WeldValue,
        title: "a throat or leg is outside 1 to 100 mm",
        remedy: Some(Remedy::Advice("Check that the sizes are in the model's length unit.")),
        fn size_implausible(property, size) = "{property} is {size} mm, outside 1 to 100 mm; check the unit";
    }

    /// Pset_FastenerWeld applies to fasteners of type WELD. A weld set on a GLUE or MORTAR fastener, or on an object
    /// that is no fastener, stays as it is. If such objects do stand for welds, run again with `--assume owner=any`.
    /// `check` also reports a 4.3 fastener that has the set and is not WELD, which `migrate` mends.
    WrongOwner {
        code: "wrong-owner",
        severity: Warning,
        about: WeldValue,
        title: "weld data is on an object that is no weld",
        remedy: Some(Remedy::OWNER),
        fn wrong_owner_of_legacy_set(set, owner) = "'{set}' is on {owner}, and stays as it is";
        fn wrong_owner_of_weld_set() = "Pset_FastenerWeld is on a fastener whose PredefinedType is not WELD";
    }

    /// From `check`. A property of Pset_FastenerWeld is not a single value of the type that IFC 4.3 gives it.
    /// `migrate` corrects the type where that is exact, and else moves the value to Legacy_Pset_FastenerWeld.
    WrongType {
        code: "wrong-type",
        severity: Warning,
        about: WeldValue,
        title: "a weld property has the wrong type",
        remedy: Some(Remedy::Migrate),
        fn wrong_type(property, wanted) = "{property} should be a single {wanted}";
    }

    /// From `check`. Pset_FastenerWeld has a property that IFC 4.3 does not define. `migrate` renames it if a mapping
    /// knows it, and else moves it to Legacy_Pset_FastenerWeld.
    UnknownProperty {
        code: "unknown-property",
        severity: Warning,
        about: WeldValue,
        title: "Pset_FastenerWeld has a property that IFC 4.3 does not define",
        remedy: Some(Remedy::Migrate),
        fn unknown_property(property) = "Pset_FastenerWeld has no property '{property}' in IFC 4.3";
    }

    /// `Surface1` and `Surface2` are `plane`, `curved` or `hollow`. Labels such as `Flush` or `Convex` are corrected, but no
    /// table knows this one. It stays, and fails the IDS that `reweld ids` prints. Correct it, or list it under `values` in a mapping.
    SurfaceUnknown {
        code: "surface-unknown",
        severity: Warning,
        about: WeldValue,
        title: "a surface is not plane, curved or hollow",
        remedy: Some(Remedy::Advice("Correct the surface in the source model, or give its label a meaning in a mapping.")),
        fn surface_unknown(property, label) = "{property} is {label}, and should be plane, curved or hollow";
    }

    /// Process is no reference number of ISO 4063, such as 111 (manual metal arc) or 135 (MAG with solid
    /// wire). Group numbers and withdrawn numbers pass. Correct it in the source model.
    ProcessUnknown {
        code: "process-unknown",
        severity: Warning,
        about: WeldValue,
        title: "ISO 4063 has no such process number",
        remedy: Some(Remedy::Advice("Correct the process number in the source model.")),
        fn process_unknown(process) = "Process is {process}, which is no ISO 4063 reference number";
    }

    /// Staggered is true, but Intermittent is false or missing. Only the elements of an intermittent weld
    /// can be staggered, so one of the two is wrong.
    StaggeredContinuous {
        code: "staggered-not-intermittent",
        severity: Warning,
        about: WeldValue,
        title: "a weld is staggered but not intermittent",
        remedy: Some(Remedy::Advice("Set Intermittent, or clear Staggered, in the source model.")),
        fn staggered_continuous() = "Staggered is true, but Intermittent is not";
    }

    /// WeldElementSpacing is centre to centre, so below WeldElementLength the elements would overlap.
    /// The value is most likely the clear gap: add the element length to it in the source model.
    SpacingBelowLength {
        code: "spacing-below-length",
        severity: Warning,
        about: WeldValue,
        title: "the spacing is below the element length",
        remedy: Some(Remedy::Advice("The spacing is probably the clear gap: make it centre to centre in the source model.")),
        fn spacing_below_length(property, value, other, limit) =
            "{property} is {value}, but {other} is only {limit} from centre to centre, so the elements would overlap";
    }

    /// A fillet's throat is about 0.7 times its leg, and cannot be above it. The two may have been swapped,
    /// or be in different units.
    ThroatAboveLeg {
        code: "throat-above-leg",
        severity: Warning,
        about: WeldValue,
        title: "the throat is above the leg",
        remedy: Some(Remedy::Advice("Check whether throat and leg were swapped in the source model.")),
        fn throat_above_leg(property, value, other, limit) =
            "{property} is {value}, but {other} is only {limit}; a throat cannot be larger than its leg";
    }

    /// From `weldmap`. Assemblies of one mark differ in the number of their welds or in a weld's values, so they get
    /// separate sheets, `MARK` and `MARK (2)`. A shop takes one mark for one design: ask the detailer.
    MarkDiffers {
        code: "mark-differs",
        severity: Warning,
        about: Register,
        title: "assemblies of one mark have different welds",
        remedy: Some(Remedy::Advice("Ask the detailer whether assemblies that share a mark are meant to differ.")),
        fn mark_differs(mark, names) = "the assemblies marked {mark} have different welds, and so the sheets {names}";
    }

    /// No GlobalId of the model is in the register, and more welds match by place once all are moved by one distance. That
    /// distance is assumed. If some welds match without it too, as when a model is moved by the pitch of its beams, nobody can
    /// tell which reading is right, and `Recheck` opens on every row that has entries.
    ModelMoved {
        code: "model-moved",
        severity: Warning,
        about: Register,
        title: "the whole model seems to have been moved",
        remedy: Some(Remedy::Advice("Ask the detailer whether the model's origin has moved, and check a few signed welds against the steel.")),
        fn model_moved_wholly(shift_mm) =
            "no GlobalId matches, but the welds do if the whole model was moved by ({shift_mm}) mm, so that is assumed";
        fn model_moved_or_not(shift_mm) =
            "no GlobalId matches, and most welds do if the whole model was moved by ({shift_mm}) mm; some match without that too, so every signed row must be rechecked";
    }

    /// The register was written for a project of another name, and shares no GlobalId with the model. Its welds are still
    /// matched by place. Check that you passed the right file before you issue the result.
    RegisterOfOtherProject {
        code: "register-of-other-project",
        severity: Warning,
        about: Register,
        title: "the register may be another project's",
        remedy: Some(Remedy::Advice("Check that this is the register of this project.")),
        fn register_of_other_project(former, project) =
            "the register is of the project '{former}', the model of '{project}', and no GlobalId matches";
    }

    /// The register has neither the column `Map number` nor the hidden column `reweld trace`, so the welds are numbered afresh.
    /// Its rows and entries are kept. If numbers are written on the steel, use a copy that still has one of those columns.
    RegisterUnnumbered {
        code: "register-unnumbered",
        severity: Warning,
        about: Register,
        title: "the register has no numbers to keep",
        remedy: Some(Remedy::Advice("If numbers are written on the steel already, use a copy of the register that still has them.")),
        fn register_unnumbered(register) =
            "{register} has neither map numbers nor its hidden columns, so its welds are numbered afresh";
    }

    /// The register is the sheet named `Welds`, else the first visible one with our headings. Another sheet has those headings
    /// too, with welds that the register lacks. It stays as it is, and is not read. Copy its rows to the register if they count.
    SheetHasOtherWelds {
        code: "sheet-has-other-welds",
        severity: Warning,
        about: Register,
        title: "another sheet of the workbook has welds that the register lacks",
        remedy: Some(Remedy::Advice("Copy those rows, with their hidden cells, to the sheet Welds.")),
        fn sheet_has_other_welds(sheet, register, welds) =
            "{sheet} of {register} is not read, but has {welds} that the register lacks";
    }

    /// The input is missing, damaged or not IFC, cannot be upgraded, or its output could not be written. Nothing was
    /// written for it, and the exit code is 2. The message has the line and the cause. Other inputs still run.
    InputFailed {
        code: "input-failed",
        severity: Error,
        about: Input,
        title: "the input could not be migrated",
        remedy: None,
        fn input_failed(cause) = "{cause}";
    }

    /// A record does not fit the input's own schema. Its entity is unknown or abstract; it has too few or too many
    /// attributes; a value is no STEP token, as `-1.#IND` or a broken escape; a value, enumeration item or reference is of
    /// the wrong type; or its GlobalId is another record's too. The message quotes the text. The record is carried along, so
    /// the output is invalid there too. Only optional attributes that are missing at its end are mended, by the upgrade.
    RecordInvalid {
        code: "record-invalid",
        severity: Warning,
        about: Input,
        title: "a record was invalid in the input, and is carried along",
        remedy: None,
        fn record_invalid_type(cause) = "{cause}";
        fn record_invalid_empty_place(class) = "{class} has an empty place where a value or $ belongs";
        fn record_invalid_escape(class, text) = "{class} has a string with a broken escape: {text}";
        fn record_invalid_token(class, text) = "{class} has {text}, which is no STEP value";
        fn record_invalid_repeated_global_id(class, global_id, first) =
            "{class} has the GlobalId {global_id}, which {first} has too";
        fn record_invalid_sixth_attribute() =
            "IfcTriangulatedFaceSet has the empty sixth attribute of a draft, which is removed";
        fn record_invalid_ends_early(class, names) = "{class} ends before its optional {names}, now written as unset";
        fn record_invalid_unknown_entity(class, schema) = "{class} is no entity of {schema}";
        fn record_invalid_abstract_entity(class, schema) = "{class} is abstract in {schema}";
        fn record_invalid_attribute_count(class, count, schema, wanted) =
            "{class} has {count} attributes, and {schema} has {wanted}";
        fn record_invalid_required_attribute(class, attribute) = "{class}.{attribute} is required, and unset";
    }

    /// The input refers to a #number that it does not define. The reference is kept, and no new record gets that number.
    /// The export was probably cut or edited by hand.
    DanglingReference {
        code: "dangling-reference",
        severity: Warning,
        about: Input,
        title: "the input refers to a record that it does not have",
        remedy: None,
        fn dangling_reference_in_cis2(count, missing) =
            "the file refers to records that it does not have ({count}, the first is {missing}); no weld, part or assembly needs them";
        fn dangling_reference_in_record(missing, class) = "{class} refers to {missing}, which is not in the file";
    }

    /// An ifcXML file is not UTF-8 and declares nothing else, so it is read as Windows-1252, or as Shift-JIS if it looks
    /// Japanese. Numbers are not affected. If names look wrong, put the true encoding in its `<?xml ...?>` line.
    EncodingGuessed {
        code: "encoding-guessed",
        severity: Warning,
        about: Input,
        title: "the ifcXML does not declare its true encoding",
        remedy: None,
        fn encoding_guessed(encoding) =
            "the XML is not UTF-8, so it is read as {encoding}; if names look wrong, declare its encoding in its first line";
    }

    /// A single number in an ifcXML file has a comma that can only be a decimal sign, as in `0,125`, and is read so. `1,250`
    /// may be 1250, and in a list a comma may part two numbers: both stop the file with an error.
    DecimalComma {
        code: "decimal-comma",
        severity: Warning,
        about: Input,
        title: "a number in the ifcXML has a decimal comma",
        remedy: Some(Remedy::Advice("Check these numbers, and have the exporter write a point.")),
        fn decimal_comma(text, number) = "`{text}` is read as {number}";
    }

    /// With `--drop-unsupported`, a record that has no successor in IFC 4.3 is removed. The message has its text. Keep
    /// the original model if the record matters.
    RecordDropped {
        code: "record-dropped",
        severity: Warning,
        about: Upgrade,
        title: "a record has no successor in IFC 4.3, and is removed",
        remedy: Some(Remedy::Advice("Keep the original model: it holds records that the output lacks.")),
        fn record_dropped(why, text, class) = "{class} {why}: {text}";
    }

    /// A record is removed because one that it cannot do without was, as a relationship goes with its only object. The
    /// message names both.
    DependentRemoved {
        code: "dependent-removed",
        severity: Warning,
        about: Upgrade,
        title: "a record is removed with one that it needs",
        remedy: None,
        fn dependent_removed(cause, class) = "{class} is removed with {cause}, which it cannot do without";
    }

    /// IFC 4.3 has no attribute for a value, and its record cannot have a property set; or a definition's enumeration
    /// becomes a single value; or a reference in ifcXML has values of its own. Only the report has the value now,
    /// so keep a full one: `--report FILE.json`.
    ValueDropped {
        code: "value-dropped",
        severity: Warning,
        about: Upgrade,
        title: "IFC 4.3 has no place for a value, so only the report has it",
        remedy: Some(Remedy::Instruction(&Advice {
            command_line: "Keep a full report (--report FILE.json): it lists the values that the output lacks.",
            page: "Save the report and keep it: it lists the values that the output lacks.",
        })),
        fn value_dropped_leftovers_without_file() =
            "the definitions that are left get a file of their own only beside an output file; use -o FILE";
        fn value_dropped_weld_shape(name) =
            "the shape of the weld '{name}' is not made of lines and arcs, so it stands as a point at its place, with no length";
        fn value_dropped_normal_index() =
            "IfcTriangulatedFaceSet has the NormalIndex of the first IFC4, which is removed with its Normals; its triangles stay";
        fn value_dropped_values_on_reference(name, values) =
            "the reference to `{name}` has values of its own, which are not read: {values}";
        fn value_dropped_definition_content(name, list) =
            "{name} is a single value in IFC 4.3, so its definition loses {list}";
        fn value_dropped_layer_items(name, list) =
            "layer '{name}' loses {list}: in IFC 4.3 an item is on one layer, and only geometry is";
        fn value_dropped_priorities(first, second) =
            "priorities {first} and {second} are outside 0 to 100, and become their ranks";
        fn value_dropped_material(name, class) = "{class} may not have the material '{name}' in IFC 4.3";
        fn value_dropped_layer_usage(values) =
            "IfcMaterialLayerSetUsage ({values}) belongs to no element, which IFC 4.3 forbids";
        fn value_dropped_texture(texture) = "IFC 4.3 has no place for TextureCoordinates = {texture}";
        fn value_dropped_attributes(listed, class) = "{class} in IFC 4.3 has no place for {listed}";
        fn value_dropped_dimension_parts(list) = "the dimension keeps its lines, but no longer shows {list}";
        fn value_dropped_load_places(aspect) = "the loads lose their places, which cannot be read from {aspect}";
    }

    /// IFC 4.3 requires the local z axis of a structural curve member or connection, and the model gives none. It is
    /// taken as up, or along x for an upright member. Check the orientation before an analysis.
    ValueAssumed {
        code: "value-assumed",
        severity: Warning,
        about: Upgrade,
        title: "IFC 4.3 requires a direction that the model does not give",
        remedy: None,
        fn value_assumed(attribute, class, new) = "{class}.{attribute} is taken as {new}; check the orientation";
    }

    /// A record breaks a where rule that is new in IFC 4.3, and mending it would change the design. It is left as it
    /// is, and a validator will report it. Correct it in the source model.
    RuleBroken {
        code: "rule-broken",
        severity: Warning,
        about: Upgrade,
        title: "a record breaks a rule that is new in IFC 4.3",
        remedy: None,
        fn rule_broken_by_surface_feature() =
            "IfcSurfaceFeature is part of no element, and must adhere to one in IFC 4.3";
        fn rule_broken_by_direction() = "IfcDirection has no length, which IFC 4.3 forbids";
        fn rule_broken_by_fillet_radius() = "the fillet radius does not fit inside the profile, which IFC 4.3 forbids";
    }

    /// The sets ePSet_MapConversion and ePSet_ProjectedCRS are incomplete, disagree, or leave the map's unit in doubt. The
    /// message says what was written, if anything. Without an IfcMapConversion, readers of IFC 4.3 put the model at the
    /// origin of the map. Check its position there.
    GeoreferenceUnsure {
        code: "georeference-unsure",
        severity: Warning,
        about: Upgrade,
        title: "the model's place on the map is incomplete or in doubt",
        remedy: Some(Remedy::Advice("Check the model's position on a map, and complete ePSet_MapConversion and ePSet_ProjectedCRS in the source model.")),
        fn georeference_unsure_and_not_converted(cause) = "{cause}, so the output has no IfcMapConversion";
        fn georeference_unsure_but_converted(cause) = "{cause}";
    }

    /// A property set definition or template is now stamped IFC 4.3, but names a class or data type that has no successor
    /// there. The name stays as it is. Replace it with one that suits the set's purpose.
    DefinitionOutdated {
        code: "definition-outdated",
        severity: Warning,
        about: Input,
        title: "a definition names a class or type that IFC 4.3 lacks",
        remedy: Some(Remedy::Advice("Choose a class or type of IFC 4.3 for each of these, and write it into the definition.")),
        fn definition_outdated(set, name) = "the definition of {set} names {name}, which has no successor in IFC 4.3";
    }

    /// The file is signed after its end marker. A signature holds only for the very bytes that were signed, so it is
    /// removed when anything changes. Keep the original, and have the output signed again.
    SignatureRemoved {
        code: "signature-removed",
        severity: Warning,
        about: Input,
        title: "the file's signature no longer holds, and is removed",
        remedy: Some(Remedy::Advice("Keep the signed original, and have the output signed again if the receiver needs that.")),
        fn signature_removed() = "the signature holds only for the input's bytes, and is removed";
    }

    /// The file names a draft of IFC 4.3 and has records that do not fit the final IFC4X3_ADD2. Its weld data is moved,
    /// but its header keeps the draft's name, since the final one would be false.
    SchemaNameKept {
        code: "schema-name-kept",
        severity: Warning,
        about: Upgrade,
        title: "the file keeps the name of its IFC 4.3 draft",
        remedy: None,
        fn schema_name_kept(schema, cause, target) = "the header still says {schema}, since in {target} {cause}";
    }

    /// The model has no welds, and its header says that they were switched off in the export, as Tekla Structures does with
    /// `Option [Welds:Off]`. The steel may well have welds. Ask for an export with that option on.
    WeldsNotExported {
        code: "welds-not-exported",
        severity: Note,
        about: Input,
        title: "the export left the welds out",
        remedy: Some(Remedy::Advice("Ask the detailer for an export that has the welds.")),
        fn welds_not_exported(entry) = "the export left the welds out: its header says '{entry}'";
    }

    /// A native CIS/2 file becomes a weld model: its welds, assemblies and parts, with no profiles, plates, bolts or analysis
    /// data. Lay it over the steel model in a viewer, and keep the CIS/2 file. The note counts what is not carried, by entity.
    ConvertedFromCis2 {
        code: "converted-from-cis2",
        severity: Note,
        about: Input,
        title: "CIS/2 is written as a weld model",
        remedy: None,
        fn converted_from_cis2_whole() = "the output is a weld model, to lay over the steel model";
        fn converted_from_cis2_without_entities(counts) =
            "the output is a weld model, to lay over the steel model; it does not carry {counts}";
    }

    /// A rule of your mapping names a set or property that no input of this run has. Letter case and spaces do not count, so
    /// look for a misspelt word. `reweld mapping draft MODEL` lists the names that a model has. A model that was migrated
    /// already no longer has the old names, and then there is nothing to do.
    RuleUnmatched {
        code: "rule-unmatched",
        severity: Note,
        about: Input,
        title: "a rule of a mapping matched nothing",
        remedy: Some(Remedy::Advice("Check the spelling of the rules that matched nothing.")),
        fn rule_unmatched(mapping, rules) = "{mapping} has rules for what no input has: {rules}";
    }

    /// A definition keeps its descriptions and translations, since they are its author's. The one that is named was written for
    /// the old property, and is misleading for the new one. The usual case is `e`, the clear gap between weld elements, which
    /// becomes `WeldElementSpacing`, measured centre to centre. Rewrite the text.
    TextOutdated {
        code: "text-outdated",
        severity: Note,
        about: Input,
        title: "a kept text says something else than its property now does",
        remedy: Some(Remedy::Advice("Have the author of the definition rewrite the texts that are named.")),
        fn text_outdated(name, text) =
            "WeldElementSpacing is centre to centre, but keeps the text of {name}, which ISO 2553 has as the clear gap: '{text}'";
    }

    /// From `--previous`. It says how many welds are new, changed or removed since the last schedule, and how many were found there
    /// by their GlobalId and by their place. If nearly all are new, the schedule may be of another project.
    RegisterMatched {
        code: "register-matched",
        severity: Note,
        about: Register,
        title: "the welds are matched with the last schedule",
        remedy: None,
        fn register_matched(new, changed, removed, by_id, by_place) =
            "welds since the last schedule: {new} new, {changed} changed, {removed} removed. Rows were matched to welds by GlobalId ({by_id}) or by place ({by_place})";
    }

    /// The register has pieces that the model lacks altogether, so their welds count as removed. If the model is one phase of the
    /// project, run again with `--partial`: the rows of the other pieces then stay as they are.
    PiecesRemoved {
        code: "pieces-removed",
        severity: Note,
        about: Register,
        title: "whole pieces of the register are not in the model",
        remedy: Some(Remedy::Instruction(&Advice {
            command_line: "If this model is only a part of the project, such as one phase, run again with --partial.",
            page: "If this model is only a part of the project, such as one phase, tick “Part of the project” on the reweld page.",
        })),
        fn pieces_removed(welds) = "the model lacks whole pieces of the register, and their welds count as removed ({welds})";
    }

    /// Another sheet of the workbook, such as a backup, has our headings. It stays as it is, and nothing of it is merged into the
    /// register, which is the sheet named `Welds`, else the first visible one.
    SheetNotRead {
        code: "sheet-not-read",
        severity: Note,
        about: Register,
        title: "another sheet of the workbook has our headings, and is not read",
        remedy: None,
        fn sheet_not_read(sheet, register) = "{sheet} of {register} has our headings too, and is not read";
    }

    /// The model has fasteners, but none has a set that a mapping knows. `reweld mapping draft MODEL > my.toml` lists
    /// their sets as a mapping to edit; pass that with `--mapping my.toml`.
    NoWeldData {
        code: "no-weld-data",
        severity: Note,
        about: WeldValue,
        title: "the model has fasteners, but no weld data that a mapping knows",
        remedy: Some(Remedy::DraftMapping),
        fn no_weld_data(fasteners) = "the model has fasteners ({fasteners}), but no mapping knows any of their property sets";
    }

    /// A seam or surface label is neither in the vocabulary nor in a mapping's table, so it is written as it is. `[seams]` or
    /// a value table in a mapping of your own can translate it.
    LabelUnknown {
        code: "label-unknown",
        severity: Note,
        about: WeldValue,
        title: "a label is in no table, and passes through",
        remedy: None,
        fn label_unknown(sources) = "{sources} is in no table, and passes through unchanged";
    }

    /// A value has no counterpart in Pset_FastenerWeld, such as the size of a groove weld, which has no letter, or a size
    /// on a side with no seam. It stays where it is, and the schedule has it under Seam size or Remarks.
    ValueLeft {
        code: "value-left",
        severity: Note,
        about: WeldValue,
        title: "a value has no counterpart in Pset_FastenerWeld, and stays",
        remedy: None,
        fn value_left(sources, why) = "{sources} {why}; it stays where it is";
    }

    /// A set or a relationship is emptied and goes, and has no successor that could keep its description. The message has it.
    DescriptionDropped {
        code: "description-dropped",
        severity: Note,
        about: WeldValue,
        title: "a record goes, and only the report has its description",
        remedy: None,
        fn description_dropped(class, name, description) =
            "{class} '{name}' goes, with its description '{description}'";
    }

    /// A weld set belongs to no object. It is migrated on its own, but stands for no weld in reports or schedules. A set
    /// that is only copied from, as Tekla's are, has no weld to copy to and is passed over.
    SetUnattached {
        code: "set-unattached",
        severity: Note,
        about: WeldValue,
        title: "a weld set is attached to nothing",
        remedy: None,
        fn set_unattached_and_not_copied(set) =
            "'{set}' is attached to nothing, so there is no weld to copy its values to";
        fn set_unattached_and_migrated(set) = "'{set}' is attached to nothing, and is migrated on its own";
    }

    /// From `check`. The file is not IFC 4.3, which counts as work. Give `--keep-schema` to check only its weld data.
    OlderSchema {
        code: "older-schema",
        severity: Note,
        about: Input,
        title: "the file is in an older schema",
        remedy: None,
        fn older_schema_upgradable(schema) = "the file is {schema}, which counts as work unless --keep-schema is given";
        fn older_schema_not_upgradable(schema, cause) =
            "the file is {schema}, which counts as work unless --keep-schema is given. It cannot be upgraded as it is: {cause}";
    }

    /// The input is ifcXML, and the output is STEP text with the extension .ifc. An id such as `i42` becomes #42, and
    /// lines in the report are those of the XML.
    ConvertedFromXml {
        code: "converted-from-ifcxml",
        severity: Note,
        about: Input,
        title: "ifcXML is written as STEP",
        remedy: None,
        fn converted_from_xml() = "the input is ifcXML, and the output is STEP text (.ifc)";
    }

    /// No mapping changes this PSD-XML definition, so it comes out byte for byte, with the IFC version that it had.
    DefinitionUnchanged {
        code: "definition-unchanged",
        severity: Note,
        about: Input,
        title: "the definition needs no change",
        remedy: None,
        fn definition_unchanged(set) = "no mapping changes '{set}', so it comes out as it is";
    }

    /// An editor has put a UTF-8 byte order mark before `ISO-10303-21;`. STEP allows none, and IfcOpenShell cannot open such a
    /// file. It is removed when the schema is upgraded and the file is all ASCII, so that no text can be misread for lack of it.
    ByteOrderMarkRemoved {
        code: "byte-order-mark-removed",
        severity: Note,
        about: Input,
        title: "the byte order mark is removed",
        remedy: None,
        fn byte_order_mark_removed() =
            "STEP allows no byte order mark, and some programs cannot open a file that has one, so it is removed";
    }

    /// Model views such as CoordinationView_V2.0 do not exist in IFC 4.3. The header now names ReferenceView if it was a
    /// Reference View, else NotAssigned or what `--view` gave, and keeps the former view as a comment entry. buildingSMART's
    /// validator accepts only ReferenceView and Alignment-basedView. Naming a view does not make a model conform to it.
    ViewReplaced {
        code: "view-replaced",
        severity: Note,
        about: Upgrade,
        title: "the model view is replaced",
        remedy: None,
        fn view_replaced_by_accepted(view, former) = "the view is now {view}{former}";
        fn view_replaced_by_unaccepted(view, former, accepted) =
            "the view is now {view}{former}. buildingSMART's validator accepts only {accepted}";
    }

    /// IFC 4.3 removed an attribute, so its value is now a property of the same object, in a set named after its former
    /// class, such as Legacy_IfcDoorStyle.
    ValueKept {
        code: "value-kept",
        severity: Note,
        about: Upgrade,
        title: "a removed attribute's value is kept in a Legacy_ property set",
        remedy: None,
        fn value_kept_material(set, name) = "{set} keeps Material = {name}";
        fn value_kept_depth(name, depth, value) = "{name} keeps {depth} = {value}, which has no thickness";
        fn value_kept_attributes(name, listed) = "{name} keeps {listed}";
        fn value_kept_names(record) = "the property lists the names in {record}, which it may not refer to";
    }

    /// IFC 4.3 requires an attribute, or forbids its former value, so it gets one that claims nothing, such as
    /// NOTDEFINED. No measurement and no date is invented. The message has the former value, if there was one.
    ValueNeutral {
        code: "value-neutral",
        severity: Note,
        about: Upgrade,
        title: "an attribute gets a neutral value",
        remedy: None,
        fn value_neutral_change_action(action) =
            "ChangeAction {action} needs a LastModifiedDate in IFC 4.3, and becomes NOTDEFINED";
        fn value_neutral_respelled(attribute, value, new) = "{attribute} {value} is respelled as {new}";
        fn value_neutral_curve_font() = "an empty IfcCurveStyle gets the font 'by layer'";
        fn value_neutral_time_series() =
            "a time series needs an external reference in IFC 4.3, and gets one named NOTDEFINED";
        fn value_neutral_representation(new) = "RepresentationIdentifier is required in IFC 4.3, and becomes {new}";
        fn value_neutral_attribute(name, class, new) = "{class}.{name} is required in IFC 4.3, and becomes {new}";
    }

    /// A reference is taken out of a list or unset, since its record was removed or may not stand there in IFC 4.3. The
    /// record that held it stays.
    ReferenceRemoved {
        code: "reference-removed",
        severity: Note,
        about: Upgrade,
        title: "a reference is taken out",
        remedy: None,
        fn reference_removed_with_target(cause, class) = "{class} no longer refers to the removed {cause}";
        fn reference_removed_from_structure(structure, class) =
            "{class} may not be contained in {structure} itself in IFC 4.3";
    }

    /// In IFC 4.3 an object may not have two sets of one name, nor a quantity set two quantities of one name. Sets that
    /// agree are merged; else the later one is renamed, as in `Name (2)`. No value is lost.
    NameMadeUnique {
        code: "name-made-unique",
        severity: Note,
        about: Upgrade,
        title: "names are made unique",
        remedy: None,
        fn name_made_unique_for_set(name, outcome, record) = "set '{name}' ({record}) {outcome}";
        fn name_made_unique_for_repeated_quantity(name) = "quantity '{name}' was listed twice";
        fn name_made_unique_for_quantity(new, name) = "the second quantity '{name}' becomes '{new}'";
    }

    /// Standard sets hold properties that their IFC 4.3 definitions do not list, and that are not certainly the same as
    /// a listed one. They stay where they are.
    PropertyNotStandard {
        code: "property-not-standard",
        severity: Note,
        about: Upgrade,
        title: "standard sets keep properties that IFC 4.3 does not list",
        remedy: None,
        fn property_not_standard(names) = "IFC 4.3 does not list these properties in their standard sets, and they stay where they are: {names}";
    }

    /// These entities, attributes and items are still valid in IFC 4.3, so they stay. But they are marked for removal, and
    /// buildingSMART's validator calls each an error (rule IFC102). `--modernise` replaces those that steel and precast
    /// models have.
    Deprecated {
        code: "deprecated",
        severity: Note,
        about: Upgrade,
        title: "what IFC 4.3 deprecates stays, since it is valid",
        remedy: None,
        fn deprecated(list) = "these are valid in IFC 4.3, but buildingSMART's validator rejects them as deprecated (IFC102): {list}";
    }
}

#[cfg(test)]
mod tests {
    use crate::finding::catalogue::{About, Code};

    /// `INSTA_UPDATE=always cargo test` writes the manual, as it does the snapshots.
    #[test]
    fn the_manual_is_that_of_the_catalogue() {
        const SECTIONS: [(About, &str); 5] = [
            (About::WeldValue, "Weld values"),
            (About::Witness, "What the rest of a weld speaks against"),
            (About::Register, "The register and the weld map"),
            (About::Input, "Inputs, mappings and definitions"),
            (About::Upgrade, "Schema upgrade"),
        ];
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/findings.md");
        let stored = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        let mut manual = stored.split("\n## ").next().unwrap().to_owned();
        for (about, heading) in SECTIONS {
            manual += &format!("\n## {heading}\n");
            for code in Code::ALL.iter().filter(|code| code.about() == about) {
                manual += &format!("\n### {}\n\n{}\n", code.name(), code.explanation());
            }
        }
        match std::env::var("INSTA_UPDATE").as_deref() {
            Ok("always") => std::fs::write(path, manual).unwrap(),
            _ => assert!(stored == manual, "docs/findings.md is not up to date"),
        }
    }
}
