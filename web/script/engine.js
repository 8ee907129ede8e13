// Hands tasks to the worker, one after the other, so that no click is lost.
const USE_COMMAND = "Use the command-line program instead, which has no such limit.";
const MOST_FAILED_PARTS = 100;
let compiled, worker;
let lastTask = Promise.resolve();

// The bytes that `pack` has put into the element of this id.
function unpack(id) {
  const bytes = Uint8Array.from(atob(document.getElementById(id).textContent.trim()), (byte) => byte.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

async function startWorker() {
  compiled ??= Promise.all([unpack("module").then(WebAssembly.compile), unpack("worker")]);
  const [module, script] = await compiled;
  const started = new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  started.postMessage({ module });
  return started;
}

// Gives `{ result }` or `{ error }`.
async function ask(message, onProgress) {
  try {
    worker ??= await startWorker();
  } catch (error) {
    return { error: { message: `This browser cannot run the page (${error.message}). Try a current Edge, Chrome or Firefox.` } };
  }
  const answer = await new Promise((resolve) => {
    worker.onmessage = ({ data }) => (data.stage ? onProgress(data) : resolve(data));
    worker.onerror = (event) => resolve({ error: { message: event.message, isFatal: true } });
    worker.postMessage(message);
  });
  if (!answer.error?.isFatal) return answer;
  worker.terminate();
  worker = undefined;
  // A fresh worker tries again without what the geometry kernel has failed on.
  const failedParts = [...(message.failedParts ?? []), answer.error.part];
  if (answer.error.part !== undefined && failedParts.length < MOST_FAILED_PARTS) return ask({ ...message, failedParts }, onProgress);
  if (["topics", "changes"].includes(message.task) && !message.drawsNoParts) return ask({ ...message, drawsNoParts: true }, onProgress);
  const { name } = message.file ?? message.inForce.model;
  return { error: { message: `${name}: the page stopped, most likely for want of memory. ${USE_COMMAND}` } };
}

// Runs `work` once all that was queued before it has ended.
function inTurn(work) {
  const turn = lastTask.then(work);
  lastTask = turn.catch(reportError);
  return turn;
}
