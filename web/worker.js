// Runs one task at a time on the module. The bindings that `pack` generates stand before this.
const STAGES = ["Reading the welds", "Writing the model", "Reading it back", "Making the report"];
const bytesOf = (file) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(file));
const blob = (bytes, type = "application/octet-stream") => bytes && new Blob([bytes], { type });
let job, loaded;

const tasks = {
  migrate() {
    const stage = (number) => postMessage({ stage: STAGES[number], share: (number + 1) / (STAGES.length + 1) });
    stage(0);
    const made = job.migrate(stage);
    const { verdict, questions, welds, report, model, leftovers } = made;
    made.free();
    const isStep = new TextDecoder().decode(model.subarray(0, 12)) === "ISO-10303-21";
    const files = { model: blob(model), report: blob(report, "text/html"), leftovers: blob(leftovers) };
    return { verdict, questions: JSON.parse(questions), welds, isStep, ...files };
  },
  schedule: () => blob(job.schedule()),
  map: () => blob(job.map(), "text/html"),
};

onmessage = ({ data: { module, task, serial, model, choices, mapping, decisions } }) => {
  try {
    if (module) return void wasm_bindgen.initSync({ module });
    if (loaded !== serial) {
      job?.free();
      [job, loaded] = [];
      [job, loaded] = [new wasm_bindgen.Job(model.name, bytesOf(model)), serial];
    }
    job.choose(choices);
    if (mapping) job.mapping(mapping.name, bytesOf(mapping));
    if (decisions) job.decisions(decisions.name, bytesOf(decisions));
    postMessage({ result: tasks[task]() });
  } catch (error) {
    // The module traps where it cannot get more memory, and is of no use afterwards.
    postMessage({ error: error.message, isFatal: error instanceof WebAssembly.RuntimeError || error instanceof RangeError });
  }
};
