// Runs one task at a time on the module. The bindings that `pack` generates stand before this.
// Each task brings all that is in force. Only the model's bytes are kept between tasks, to save reading them again.
const STAGES = ["Reading the welds", "Writing the model", "Reading it back", "Making the report"];
const bytesOf = (blob) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
const blob = (bytes, type = "application/octet-stream") => bytes && new Blob([bytes], { type });
let job, modelOfJob;
// The part that the geometry kernel is at, and those that it has failed on.
let part, failedParts = [];

function enter(number) {
  part = number;
  return !failedParts.includes(number);
}

function prepare({ model, mappings, decisions, previous, assumptions, flags, symbols, revision }) {
  if (modelOfJob !== model.serial) {
    job?.free();
    [job, modelOfJob] = [];
    [job, modelOfJob] = [new wasm_bindgen.Job(model.name, bytesOf(model.blob)), model.serial];
  }
  job.choose(Object.values(assumptions), flags, symbols, revision);
  for (const mapping of mappings) job.mapping(mapping.name, bytesOf(mapping.blob));
  if (decisions) job.decisions(decisions.name, bytesOf(decisions.blob));
  if (previous) job.previous(previous.name, bytesOf(previous.blob));
}

function compare(older) {
  const made = job.compare(older.name, bytesOf(older.blob));
  const { verdict, differs, page } = made;
  made.free();
  return { verdict, differs, page: blob(page, "text/html") };
}

const tasks = {
  role: ({ file, likely }) => wasm_bindgen.role_of(file.name, bytesOf(file.blob), likely),
  migrate({ inForce }) {
    const stage = (number) => postMessage({ stage: STAGES[number], share: (number + 1) / (STAGES.length + 1) });
    stage(0);
    const made = job.migrate(stage);
    const { overview, report, model, leftovers } = made;
    made.free();
    const files = { model: blob(model), report: blob(report, "text/html"), leftovers: blob(leftovers) };
    return { ...JSON.parse(overview), ...files, comparison: inForce.older && compare(inForce.older) };
  },
  schedule: () => blob(job.schedule()),
  topics: () => blob(job.topics()),
  changes: ({ inForce: { older } }) => blob(job.changes(older.name, bytesOf(older.blob))),
  map: () => blob(job.map(), "text/html"),
  proof: ({ output }) => blob(job.proof(output.name, bytesOf(output.blob)), "text/html"),
  draft: () => blob(job.draft()),
};

onmessage = ({ data }) => {
  try {
    if (data.module) return void wasm_bindgen.initSync({ module: data.module });
    if (data.inForce) prepare(data.inForce);
    if (data.drawsNoParts) job.draw_no_parts();
    failedParts = data.failedParts ?? [];
    postMessage({ result: tasks[data.task](data) });
  } catch (error) {
    // The module traps on a panic, or where it cannot get more memory, and is of no use afterwards.
    const isFatal = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    postMessage({ error: { message: error.message, about: error.name, part, isFatal } });
  }
};
