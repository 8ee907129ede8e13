// What is in force: all that shapes a result. It is one value, which is replaced and never changed.
// A file in it is `{ name, blob, serial }`, a copy that was read when it was given.
const NOTHING = Object.freeze({
  model: undefined,
  mapping: undefined,
  decisions: undefined,
  previous: undefined,
  older: undefined,
  // The answer to each question by its key, such as `{ size: "size=throat" }`.
  assumptions: {},
  // The seam that the user has picked for each label that no table knows.
  seams: {},
  flags: [],
  symbols: "",
  revision: "",
});

const ROLES = { previous: "the last schedule", decisions: "the answers", mapping: "the mapping", older: "the older model" };
const FLAGS = {
  modernise: "Modernise",
  "drop-unsupported": "Drop unsupported records",
  "keep-schema": "Keep the schema",
  partial: "Part of the project",
};
const SYMBOLS = { "symbols=iso": "ISO 2553 symbols", "symbols=aws": "AWS A2.4 symbols" };
// Each of these two undoes the other.
const OPPOSITE_FLAGS = { modernise: "keep-schema", "keep-schema": "modernise" };
const OTHER_SHEET = { previous: "decisions", decisions: "previous" };

const without = (object, key) => Object.fromEntries(Object.entries(object).filter(([own]) => own !== key));

// Sets one entry of `assumptions` or `seams`. An empty value removes it.
const withEntry = (inForce, part, key, value) => ({ ...inForce, [part]: value ? { ...inForce[part], [key]: value } : without(inForce[part], key) });

function withFlag(inForce, flag, isOn) {
  const others = inForce.flags.filter((own) => own !== flag && !(isOn && own === OPPOSITE_FLAGS[flag]));
  return { ...inForce, flags: isOn ? [...others, flag] : others };
}

// One sheet is either the answers or the last schedule, so giving it one role takes the other away.
function withFile(inForce, role, file) {
  const other = inForce[OTHER_SHEET[role]];
  const isSameSheet = file && other?.name === file.name && other.blob.size === file.blob.size;
  return { ...inForce, [role]: file, ...(isSameSheet ? { [OTHER_SHEET[role]]: undefined } : {}) };
}

// The picked seams as a mapping file. A JSON string is a TOML string too.
function seamsMapping({ seams }) {
  const lines = Object.entries(seams).map(([label, seam]) => `${JSON.stringify(label)} = ${JSON.stringify(seam)}\n`);
  return lines.length ? { name: "seams.toml", blob: new Blob(["format = 1\n\n[seams]\n", ...lines]) } : undefined;
}

// All that is in force besides the model. Each item says how to remove it, and how to put it into another state.
function itemsOf(inForce) {
  const files = Object.keys(ROLES).filter((role) => inForce[role]).map((role) => ({
    kind: role,
    value: inForce[role].name,
    text: `${ROLES[role]} ${inForce[role].name}`,
    set: (state, isOn) => withFile(state, role, isOn ? inForce[role] : undefined),
  }));
  const answers = Object.entries(inForce.assumptions).map(([key, value]) => ({
    kind: "assume",
    value,
    text: `the answer ${value.replace("=", ": ")}`,
    set: (state, isOn) => withEntry(state, "assumptions", key, isOn && value),
  }));
  const seams = Object.entries(inForce.seams).map(([label, seam]) => ({
    kind: "seam",
    value: `${label}=${seam}`,
    text: `the seam ${seam} for “${label}”`,
    set: (state, isOn) => withEntry(state, "seams", label, isOn && seam),
  }));
  const flags = inForce.flags.map((flag) => ({ kind: "flag", value: flag, text: `“${FLAGS[flag]}”`, set: (state, isOn) => withFlag(state, flag, isOn) }));
  const texts = { symbols: SYMBOLS[inForce.symbols], revision: `the revision name ${inForce.revision}` };
  const others = Object.keys(texts).filter((kind) => inForce[kind]).map((kind) => ({
    kind,
    value: inForce[kind],
    text: texts[kind],
    set: (state, isOn) => ({ ...state, [kind]: isOn ? inForce[kind] : "" }),
  }));
  return [...files, ...answers, ...seams, ...flags, ...others];
}

// The names of the files that the page saves, from the model's.
function savedName({ model }, end) {
  return model.name.replace(/(\.(ifc4x3|migrated))*(\.[^.]*)??(\.gz)?$/i, "") + end;
}

function outputName(inForce, format) {
  const [, extension = "", gzip = ""] = inForce.model.name.match(/(\.[^.]*)??(\.gz)?$/i);
  const becomesIfc = ["ifcxml", "cis2"].includes(format) && !/zip$/i.test(extension);
  const suffix = inForce.flags.includes("keep-schema") && format !== "cis2" ? ".migrated" : ".ifc4x3";
  return savedName(inForce, suffix + (becomesIfc ? ".ifc" : extension) + gzip);
}
