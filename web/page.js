"use strict";
// The page: files in, choices, files out. All that it knows of welds comes from the worker.
const LIMIT_MB = 800;
const USE_COMMAND = "Use the command instead, which has no such limit: reweld migrate MODEL";
const element = (id) => document.getElementById(id);
const form = element("choices");
let model, serial = 0, migrated, worker, module;
// Counts the tasks, so that an overtaken one shows nothing.
let turn = 0, isBusy = false;

function unpack(id) {
  const bytes = Uint8Array.from(atob(element(id).textContent.trim()), (byte) => byte.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

// Text goes in as text, never as markup.
function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function stop() {
  worker?.terminate();
  [worker, isBusy] = [undefined, false];
  turn += 1;
  element("progress").hidden = true;
  return turn;
}

function fail(message) {
  element("error").textContent = message;
}

function progress(stage, share) {
  element("progress").hidden = false;
  element("stage").textContent = `${stage}…`;
  if (share) element("bar").value = share;
  else element("bar").removeAttribute("value");
}

// Gives the task's result, or nothing if it failed or was overtaken.
async function run(task, stage) {
  const mine = isBusy ? stop() : ++turn;
  isBusy = true;
  fail("");
  progress(stage);
  let answer;
  try {
    module ??= Promise.all([unpack("module").then(WebAssembly.compile), unpack("worker")]);
    const [compiled, script] = await module;
    if (mine !== turn) return;
    if (!worker) {
      worker = new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
      worker.postMessage({ module: compiled });
    }
    const choices = [...new FormData(form).values()].filter((value) => value && typeof value === "string");
    const [mapping, decisions] = ["mapping", "decisions"].map((id) => element(id).files[0]);
    answer = await new Promise((resolve) => {
      worker.onmessage = ({ data }) => (data.stage ? progress(data.stage, data.share) : resolve(data));
      worker.onerror = (event) => resolve({ error: event.message, isFatal: true });
      worker.postMessage({ task, serial, model, choices, mapping, decisions });
    });
  } catch (error) {
    answer = { error: `This browser cannot run the page (${error.message}). Try a current Edge, Chrome or Firefox.` };
  }
  if (mine !== turn) return;
  [isBusy, element("progress").hidden] = [false, true];
  if (answer.isFatal) stop();
  if (answer.error) fail(answer.isFatal ? `${model.name}: the page stopped, most likely for want of memory. ${USE_COMMAND}` : answer.error);
  return answer.result;
}

// An answered question leaves the findings, but stays here so that its answer can be changed.
function ask({ key, text, evidence, answers }) {
  if (form.elements[key]) return;
  const choice = ([value, words]) => make("label", {}, make("input", { type: "radio", name: key, value, checked: !value }), ` ${words}`);
  const facts = evidence.map(([fact, count]) => make("li", {}, make("b", {}, `${count}× `), fact));
  const choices = make("div", {}, ...[["", "I do not know: leave it open"], ...answers].map(choice));
  element("questions").append(make("fieldset", {}, make("legend", {}, text), choices, make("ul", {}, ...facts)));
}

function show(result) {
  migrated = result;
  element("result").hidden = !result;
  for (const button of element("saves").children) button.disabled = !result;
  if (!result) return;
  result.questions.forEach(ask);
  element("verdict").textContent = result.verdict;
  element("save-leftovers").hidden = !result.leftovers;
  element("save-schedule").hidden = element("save-map").hidden = !result.welds;
  result.report.text().then((report) => migrated === result && (element("report").srcdoc = report));
}

async function migrate() {
  if (!model) return;
  show(undefined);
  if (model.size > LIMIT_MB * 1e6) {
    stop();
    return fail(`${model.name} has more than the ${LIMIT_MB} MB that this page has memory for. ${USE_COMMAND}`);
  }
  const result = await run("migrate", "Opening the file");
  if (result) show(result);
}

function open(file) {
  if (!file) return;
  [model, serial] = [file, serial + 1];
  element("name").textContent = file.name;
  element("questions").replaceChildren();
  // Decisions are about one model's welds.
  element("decisions").value = "";
  migrate();
}

function save(blob, name) {
  if (!blob) return;
  const link = make("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// The stem of the input's name, and its extension with any .gz.
const nameParts = () => model.name.match(/^(.*?)((?:\.[^.]*)??(?:\.gz)?)$/i).slice(1);
const named = (end) => nameParts()[0] + end;
const saves = {
  model() {
    const extension = nameParts()[1];
    save(migrated.model, named(`.ifc4x3${migrated.isStep && /xml$/i.test(extension) ? ".ifc" : extension.replace(/ifcxml/i, "ifc")}`));
  },
  leftovers: () => save(migrated.leftovers, named(".ifc4x3.leftovers.xml")),
  report: () => save(migrated.report, named(".report.html")),
  schedule: async () => save(await run("schedule", "Making the schedule"), named(".welds.xlsx")),
  map: async () => save(await run("map", "Drawing the weld map"), named(".weldmap.html")),
};
for (const [what, action] of Object.entries(saves)) element(`save-${what}`).addEventListener("click", action);

element("limit").textContent = LIMIT_MB;
element("model").addEventListener("change", ({ target }) => open(target.files[0]));
// So that a file that has changed can be chosen again.
for (const input of document.querySelectorAll("[type=file]")) input.addEventListener("click", () => (input.value = ""));
for (const input of form.querySelectorAll("[type=file]")) input.addEventListener("cancel", migrate);
element("try").addEventListener("click", async () => open(new File([await unpack("sample")], "synthetic-frame.ifc")));
form.addEventListener("change", migrate);
form.addEventListener("submit", (event) => event.preventDefault());
for (const button of form.querySelectorAll("[data-clears]")) {
  button.addEventListener("click", () => {
    element(button.dataset.clears).value = "";
    migrate();
  });
}
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const files = [...event.dataTransfer.files];
  if (event.target.type === "file" || !files.length) return;
  event.preventDefault();
  const place = (file) => (/\.toml$/i.test(file.name) ? "mapping" : /\.(xlsx|csv)$/i.test(file.name) ? "decisions" : "model");
  for (const id of ["model", "mapping", "decisions"]) {
    const [file, list] = [files.find((file) => place(file) === id), new DataTransfer()];
    if (!file) continue;
    list.items.add(file);
    element(id).files = list.files;
    element("more").open ||= id !== "model";
    element(id).dispatchEvent(new Event("change", { bubbles: true }));
  }
});
