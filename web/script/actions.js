// What the user can do. Each action replaces `page`, and the page is then drawn from that.
const LIMIT_MB = 800;
let lastSerial = 0;
let page = {
  inForce: NOTHING,
  // The last migration, as `{ inForce, result }` or `{ inForce, error }`. It is current while its `inForce` is.
  outcome: undefined,
  // What went with the last model, as items that a click puts in force.
  offered: [],
  // Sheets that may be answers or the last schedule, until the user has said which.
  unplaced: [],
  // The files that were not used and the saves that failed, each as `{ message, wayOut }`.
  refusals: [],
  // Whether files are being read, which may change what is in force.
  isReading: false,
};

function update(changes) {
  page = { ...page, ...changes };
  draw(page, actions);
}

// Has the worker do a task. It must be this task's turn.
async function perform(stage, message) {
  drawProgress({ stage });
  const answer = await ask(message, drawProgress);
  drawProgress(undefined);
  return answer;
}

// The state as the worker takes it. The picked seams go before the user's mapping.
const forWorker = (inForce) => ({ ...inForce, mappings: [seamsMapping(inForce), inForce.mapping].filter(Boolean) });

// Puts a state in force, and migrates by it unless another has replaced it by its turn.
function putInForce(inForce, changes) {
  const before = page.inForce;
  const isSameModel = inForce.model === before.model;
  update({ inForce, outcome: isSameModel && !page.outcome?.error ? page.outcome : undefined, refusals: [], ...changes });
  if (!inForce.model) return;
  inTurn(async () => {
    if (page.inForce !== inForce) return;
    const answer = await perform("Opening the file", { task: "migrate", inForce: forWorker(inForce) });
    if (page.inForce !== inForce) return;
    if (answer.error?.about === "decisions") refuseAnswers(answer.error, isSameModel ? before.decisions : undefined);
    else update({ outcome: { inForce, ...answer } });
  });
}

// Answers that do not fit the model leave the state, and the `earlier` ones come back.
function refuseAnswers({ message }, earlier) {
  const sheet = page.inForce.decisions;
  const wayOut = { text: `Use ${sheet.name} as the last schedule`, take: () => putInForce(withFile(page.inForce, "previous", sheet)) };
  const refusals = [...page.refusals, { message: `${sheet.name} is not used as answers. ${message}`, wayOut }];
  putInForce({ ...page.inForce, decisions: earlier === sheet ? undefined : earlier }, { refusals });
}

// Copies a file at once, so that saving it again in another program cannot spoil it. Gives `{ file, role }` or `{ refusal }`.
async function readFile(given, control) {
  const refused = (why) => ({ refusal: { message: `${given.name} ${why}` } });
  if (given.size > LIMIT_MB * 1e6) return refused(`has more than the ${LIMIT_MB} MB that this page has memory for. ${USE_COMMAND}`);
  const bytes = await given.arrayBuffer().catch(() => undefined);
  if (!bytes) return refused("cannot be read. If it is a folder, open it and drop the files in it.");
  const file = { name: given.name, blob: new Blob([bytes]), serial: ++lastSerial };
  const isSheet = control in OTHER_SHEET || /\.(xlsx|xlsm|csv|tsv|txt)$/i.test(file.name);
  const likely = control === "mapping" || /\.toml$/i.test(file.name) ? "mapping" : isSheet ? "sheet" : "model";
  const { result, error } = await perform(`Reading ${file.name}`, { task: "role", file, likely });
  if (error) return { refusal: error };
  // The control that a file was chosen in settles what its content leaves open.
  const isChosenRole = control === "older" ? result === "model" : control in OTHER_SHEET && !["model", "mapping"].includes(result);
  return { file, role: isChosenRole ? control : result };
}

// Uses each of the files that were dropped or chosen, or says why not.
function takeFiles(files, control) {
  if (!files.length) return;
  // Nothing is saved while it is open what these files change.
  update({ refusals: [], isReading: true });
  inTurn(async () => {
    const read = [];
    for (const file of files) read.push(await readFile(file, control));
    placeFiles(read.filter(({ file }) => file), read.flatMap(({ refusal }) => refusal ?? []));
  });
}

function placeFiles(read, refusals) {
  const model = read.find(({ role }) => role === "model");
  // A new model starts clean. What was given before the first model has waited for it.
  const startsClean = model && page.inForce.model;
  const offered = startsClean ? itemsOf(page.inForce) : page.offered;
  let inForce = startsClean ? NOTHING : page.inForce;
  const unplaced = [...page.unplaced];
  for (const { file, role } of read) {
    const first = read.find((other) => other.role === role).file;
    if (role === "sheet") unplaced.push(file);
    else if (file === first) inForce = withFile(inForce, role, file);
    else refusals.push(secondOfItsKind(file, role, first));
  }
  const changes = { refusals, offered, unplaced, isReading: false };
  if (inForce === page.inForce) update(changes);
  else putInForce(inForce, changes);
}

function secondOfItsKind(file, role, first) {
  const message = `${file.name} is not used, since ${first.name} came with it and the page takes one of that kind at a time.`;
  const wayOut = { text: `Compare with ${file.name} as the older model`, take: () => putInForce(withFile(page.inForce, "older", file)) };
  return { message, wayOut: role === "model" ? wayOut : undefined };
}

function download(blob, name) {
  const link = make("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// For each save button: the file's name, and its `blob` or else the `stage` of the task that makes it.
function savedFile(what, { inForce, result }) {
  const [output, named] = [outputName(inForce, result.format), (end) => savedName(inForce, end)];
  return {
    model: { name: output, blob: result.model },
    leftovers: { name: output.replace(/(\.[^.]*)?$/, ".leftovers.xml"), blob: result.leftovers },
    report: { name: named(".report.html"), blob: result.report },
    comparison: { name: named(".changes.html"), blob: result.comparison?.page },
    mapping: seamsMapping(inForce),
    schedule: { name: named(".welds.xlsx"), stage: "Making the schedule" },
    map: { name: named(".weldmap.html"), stage: "Drawing the weld map" },
    topics: { name: named(".bcf"), stage: "Making the topics" },
    changes: { name: named(".changes.bcf"), stage: "Making the topics" },
    draft: { name: named(".draft.toml"), stage: "Drafting a mapping" },
    proof: { name: named(".proof.html"), stage: "Making the proof", output: { name: output, blob: result.model } },
  }[what];
}

const actions = {
  change: (inForce) => putInForce(inForce),
  answer: (key, value) => putInForce(withEntry(page.inForce, "assumptions", key, value)),
  pickSeam: (label, seam) => putInForce(withEntry(page.inForce, "seams", label, seam)),
  setFlag: (flag, isOn) => putInForce(withFlag(page.inForce, flag, isOn)),
  takeOffer: (item) => putInForce(item.set(page.inForce, true), { offered: page.offered.filter((other) => other !== item) }),
  // A save is of what was in force when it was clicked, whatever happens while it waits for its turn.
  save(what) {
    const { inForce } = page.outcome;
    const { name, blob, stage, output } = savedFile(what, page.outcome);
    if (blob) return download(blob, name);
    inTurn(async () => {
      const { result, error } = await perform(stage, { task: what, inForce: forWorker(inForce), output });
      if (result) download(result, name);
      else update({ refusals: [...page.refusals, { message: `${name} was not saved. ${error.message}` }] });
    });
  },
};

element("limit").textContent = LIMIT_MB;
element("choices").onsubmit = (event) => event.preventDefault();
element("try").onclick = async () => takeFiles([new File([await unpack("sample")], "synthetic-frame.ifc")]);
element("close").onclick = () => putInForce(NOTHING, { offered: itemsOf(page.inForce) });
element("revision-name").onchange = ({ target }) => putInForce({ ...page.inForce, revision: target.value.trim() });
document.querySelector("[name=symbols]").onchange = ({ target }) => putInForce({ ...page.inForce, symbols: target.value });
for (const box of document.querySelectorAll("[name=flag]")) box.onchange = () => actions.setFlag(box.value, box.checked);
for (const save of document.querySelectorAll("[id^=save-]")) save.onclick = () => actions.save(save.id.replace("save-", ""));
for (const remove of document.querySelectorAll("[data-clears]")) remove.onclick = () => putInForce(withFile(page.inForce, remove.dataset.clears, undefined));
for (const choice of element("which").querySelectorAll("button")) {
  choice.onclick = () => {
    const [sheet, ...unplaced] = page.unplaced;
    if (choice.value) putInForce(withFile(page.inForce, choice.value, sheet), { unplaced });
    else update({ unplaced });
  };
}
for (const input of document.querySelectorAll("[type=file]")) {
  input.onchange = () => {
    takeFiles([...input.files], input.id);
    // The control keeps nothing, and so the same file can be chosen again.
    input.value = "";
  };
}
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  takeFiles([...event.dataTransfer.files], event.target.type === "file" ? event.target.id : undefined);
});
addEventListener("message", ({ source, data }) => {
  const frame = [...document.querySelectorAll("iframe")].find(({ contentWindow }) => contentWindow === source);
  if (frame && data.files) takeFiles(data.files);
  else if (frame && data.height > 0) frame.style.height = `${Number(data.height)}px`;
});
draw(page, actions);
