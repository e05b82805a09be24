// Functions that the benchmark runs in the page.

/**
 * Records a drag in `window.probe`: each pointer move, and each preview that is painted.
 * It must run before the page starts.
 */
export function watchDrags(curveMark) {
  const probe = (window.probe = { moves: [], curves: [] });
  let drawing, answered;

  // A move within the drag threshold, or within a slider's step, asks for no new curve.
  function closeLastMove() {
    const now = JSON.stringify(window.nacre.scenario());
    if (probe.moves.length > 0) probe.moves.at(-1).edits = now !== drawing;
    drawing = now;
  }
  // Moves that the browser merged while the page was busy count too, each from its own time.
  function onMove(event) {
    if (!event.buttons) return;
    closeLastMove();
    const times = event.getCoalescedEvents().map(({ timeStamp }) => timeStamp);
    probe.moves.push({ times, handled: performance.now() });
  }
  window.addEventListener("pointerrawupdate", onMove, true);
  window.addEventListener("pointerup", closeLastMove, true);

  window.Worker = class extends Worker {
    constructor(...parts) {
      super(...parts);
      this.addEventListener("message", ({ data: { Pattern: reply } }) => {
        if (!reply || !this.asked) return;
        answered = { ...this.asked, rcs_m: reply.report.rcs_m, solve_ms: reply.milliseconds };
      });
    }

    postMessage(job) {
      // A worker is only ever given the newest drawing, so this job answers every move so far.
      const asked = { scenario: job.scenario, moves: probe.moves.length };
      this.asked = job.task === "Preview" ? asked : null;
      super.postMessage(job);
    }
  };

  const mark = performance.mark.bind(performance);
  performance.mark = (name) => {
    if (name === curveMark && answered) probe.curves.push({ ...answered, time: performance.now() });
    answered = null;
    return mark(name);
  };
}

/** Does one job in each of several new workers, whose caches are therefore empty. */
export async function inNewWorkers({ scenario, task, count }) {
  const folder = document.querySelector("meta[name=solver-folder]").content;
  const module = await WebAssembly.compileStreaming(fetch(`${folder}nacre-worker_bg.wasm`));
  const replies = [];
  while (replies.length < count) {
    const worker = new Worker(`${folder}solver-worker.js`);
    worker.postMessage(module);
    worker.postMessage({ scenario: JSON.stringify(scenario), task });
    const reply = await new Promise((resolve) => {
      worker.onmessage = ({ data }) => "Progress" in data || resolve(data);
    });
    worker.terminate();
    if (!reply.Pattern) throw new Error(JSON.stringify(reply));
    replies.push(reply.Pattern);
  }
  return replies;
}
