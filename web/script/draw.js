// Draws the whole page from one value, `page`. Nothing here reads a control.
const element = (id) => document.getElementById(id);
const NAMES_IN_A_LINE = 12;
const MOST_STATEMENTS = 200;

// Text goes in as text, never as markup.
function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

const button = (text, onclick, properties) => make("button", { type: "button", onclick, ...properties }, text);
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

// A long list shows its start, and the rest on a click.
function shortened(items, shown, tag, noun) {
  const rest = items.slice(shown);
  return [...items.slice(0, shown), rest.length && make(tag, {}, make("details", {}, make("summary", {}, `Show the other ${rest.length} ${noun}`), ...rest))];
}

const placesOf = (places) => shortened(places.map((place) => make("span", { className: "place" }, place)), NAMES_IN_A_LINE, "div", "places");

function drawInForce({ inForce, offered }, actions) {
  const line = (item) => {
    const made = make("li", {}, `${capitalised(item.text)} `, button("Remove", () => actions.change(item.set(inForce, false)), { ariaLabel: `Remove ${item.text}` }));
    Object.assign(made.dataset, { kind: item.kind, value: item.value });
    return made;
  };
  const items = itemsOf(inForce);
  element("name").replaceChildren(...(inForce.model ? [inForce.model.name] : []));
  element("close").hidden = !inForce.model;
  element("with").replaceChildren(...(items.length ? [inForce.model ? "In force:" : "Waiting for a model:", make("ul", {}, ...items.map(line))] : []));
  const offers = offered.map((item) => button(`Use ${item.text}`, () => actions.takeOffer(item)));
  element("offered").replaceChildren(...(offers.length ? ["The last model had these, which are not in force now: ", ...offers] : []));
}

function drawControls({ inForce }) {
  for (const box of document.querySelectorAll("[name=flag]")) box.checked = inForce.flags.includes(box.value);
  document.querySelector("[name=symbols]").value = inForce.symbols;
  if (document.activeElement !== element("revision-name")) element("revision-name").value = inForce.revision;
  for (const remove of document.querySelectorAll("[data-clears]")) {
    const file = inForce[remove.dataset.clears];
    Object.assign(remove, { hidden: !file, textContent: `Remove ${file?.name}` });
  }
}

function drawProblems({ refusals, outcome, unplaced }) {
  const problems = [...refusals, outcome?.error].filter(Boolean);
  element("error").textContent = problems.map(({ message }) => message).join("\n\n");
  element("ways-out").replaceChildren(...problems.flatMap(({ wayOut }) => (wayOut ? [button(wayOut.text, wayOut.take)] : [])));
  element("more").open ||= outcome?.error?.about === "upgrade";
  element("which").hidden = !unplaced.length;
  element("which").querySelector("legend").textContent = `What is ${unplaced[0]?.name}?`;
}

function question({ key, text, evidence, answers }, { inForce, outcome }, actions) {
  const choice = ([value, words]) => {
    const onchange = () => actions.answer(key, value);
    return make("label", {}, make("input", { type: "radio", id: `answer-${key}-${value}`, name: key, value, checked: (inForce.assumptions[key] ?? "") === value, onchange }), ` ${words}`);
  };
  const facts = evidence.map(([fact, count]) => make("li", {}, make("b", {}, `${count}× `), fact));
  const open = outcome.result.findings.filter((group) => group.question === key).flatMap((group) => group.statements).flatMap(({ places }) => places);
  const choices = make("div", {}, ...[["", "I do not know: leave it open"], ...answers].map(choice));
  return make("fieldset", {}, make("legend", {}, text), choices, make("ul", {}, ...facts, make("li", {}, ...placesOf(open))));
}

function seamQuestion(label, { inForce, outcome }, actions) {
  const options = ["", ...outcome.result.seams].map((seam) => make("option", { value: seam, selected: seam === inForce.seams[label] }, seam || "I do not know: leave it open"));
  const select = make("select", { id: `seam-${label}`, onchange: () => actions.pickSeam(label, select.value) }, ...options);
  return make("fieldset", {}, make("legend", {}, `No table knows the seam “${label}”. Which is it?`), make("label", {}, "The seam ", select));
}

function finding({ isWarning, statements, advice, offersDraft, offersModernise }, { inForce }, actions) {
  const lines = statements.slice(0, MOST_STATEMENTS).map(({ text, places }) => make("div", {}, `${capitalised(text)}. `, ...placesOf(places)));
  return make(
    "li",
    { className: isWarning ? "warning" : "" },
    ...shortened(lines, 5, "div", "findings of this kind"),
    statements.length > MOST_STATEMENTS && make("div", {}, `The report lists all ${statements.length}.`),
    make("b", {}, advice.join(" "), " "),
    offersDraft && button("Save a draft mapping", () => actions.save("draft"), { id: "save-draft" }),
    offersModernise && !inForce.flags.includes("modernise") && button("Modernise", () => actions.setFlag("modernise", true)),
  );
}

function revisionList({ title, welds }) {
  const lines = welds.map(({ label, change }) => make("div", {}, make("b", {}, label), change && `: ${change}`));
  return make("li", {}, make("h3", {}, `${title}: ${welds.length}`), ...shortened(lines, 8, "div", "welds"));
}

function drawResult(page, actions) {
  const result = page.outcome?.result;
  const isCurrent = page.outcome?.inForce === page.inForce && !page.isReading;
  const labels = result ? [...new Set([...result.unknownSeams, ...Object.keys(page.inForce.seams)])].sort() : [];
  const questions = (result?.questions ?? []).map((own) => question(own, page, actions));
  element("questions").replaceChildren(...questions, ...labels.map((label) => seamQuestion(label, page, actions)));
  const isAsked = (group) => result.questions.some(({ key }) => key === group.question && !page.inForce.assumptions[key]);
  const findings = (result?.findings ?? []).filter((group) => !isAsked(group)).map((group) => finding(group, page, actions));
  element("warnings").replaceChildren(...(result?.revision ?? []).filter(({ welds }) => welds.length).map(revisionList), ...findings);
  element("verdict").textContent = isCurrent ? (result?.verdict ?? "") : "";
  element("result").hidden = element("saves").hidden = !result;
  element("compared").hidden = !result?.comparison;
  for (const save of document.querySelectorAll("[id^=save-]")) save.disabled = !result || !isCurrent;
  if (!result) return;
  element("save-model").textContent = result.format === "psd" ? "Save the definition" : "Save the model";
  element("save-leftovers").hidden = !result.leftovers;
  element("save-schedule").hidden = element("save-map").hidden = !result.welds;
  element("save-topics").hidden = !result.findings.some(({ isWarning }) => isWarning);
  element("save-mapping").hidden = !seamsMapping(page.inForce);
  element("save-changes").hidden = !result.comparison?.differs;
  element("compared").querySelector("summary").textContent = result.comparison?.verdict ?? "";
  embed(element("report"), result.report);
  embed(element("comparison"), result.comparison?.page);
}

function drawProgress(progress) {
  element("progress").hidden = !progress;
  element("stage").textContent = progress ? `${progress.stage}…` : "";
  if (progress?.share) element("bar").value = progress.share;
  else element("bar").removeAttribute("value");
}

function draw(page, actions) {
  const focused = document.activeElement?.id;
  drawInForce(page, actions);
  drawControls(page);
  drawProblems(page);
  drawResult(page, actions);
  if (focused) element(focused)?.focus({ preventScroll: true });
}

// Runs inside an embedded page. It says its height at once too, since a browser does not tell a frame
// that is out of sight of a resize. A file that is dropped on it goes to this page.
function insideFrame() {
  const sayHeight = () => parent.postMessage({ height: document.body.offsetHeight }, "*");
  new ResizeObserver(sayHeight).observe(document.body);
  setInterval(sayHeight, 500);
  sayHeight();
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    parent.postMessage({ files: [...event.dataTransfer.files] }, "*");
  });
}

// The document that each frame shows, so that it is loaded only once.
const embedded = new Map();

// Shows a document at its full height, and without what this page says already.
async function embed(frame, blob) {
  if (embedded.get(frame) === blob) return;
  embedded.set(frame, blob);
  if (!blob) return frame.removeAttribute("srcdoc");
  const parsed = new DOMParser().parseFromString(await blob.text(), "text/html");
  parsed.querySelectorAll(".kicker, .verdict, body > p:not(.side-note), #open").forEach((said) => said.remove());
  parsed.body.append(make("style", {}, "body { padding: 1px 0 24px; } .card p.warning { display: none; }"), make("script", {}, `(${insideFrame})()`));
  if (embedded.get(frame) === blob) frame.srcdoc = `<!DOCTYPE html>${parsed.documentElement.outerHTML}`;
}
