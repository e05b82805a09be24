// Functions that the benchmark runs in the page.

/**
 * Records a drag in `window.probe`: each pointer move, each curve that is painted, and the time
 * that each preview took. It must run before the page starts.
 */
export function watchDrags(curveMark) {
  const probe = (window.probe = { moves: [], curves: [], solves_ms: [] });
  let drawing;

  // A move within the drag threshold, or within a slider's step, asks for no new curve.
  function closeLastMove() {
    const now = JSON.stringify(window.nacre.scenario());
    if (probe.moves.length > 0 && now !== drawing) probe.moves.at(-1).drawing = now;
    drawing = now;
  }
  // Moves that the browser merged while the page was busy count too, each from its own time.
  function onMove(event) {
    if (!event.buttons) return;
    closeLastMove();
    probe.moves.push({ times: event.getCoalescedEvents().map(({ timeStamp }) => timeStamp) });
  }
  window.addEventListener("pointerrawupdate", onMove, true);
  window.addEventListener("pointerup", closeLastMove, true);

  window.Worker = class extends Worker {
    constructor(...parts) {
      super(...parts);
      this.addEventListener("message", ({ data: { Pattern: reply } }) => {
        if (reply && this.isPreviewing) probe.solves_ms.push(reply.milliseconds);
      });
    }

    postMessage(job) {
      this.isPreviewing = job?.task === "Preview";
      super.postMessage(job);
    }
  };

  const mark = performance.mark.bind(performance);
  performance.mark = (name) => {
    if (name === curveMark) {
      const curve = { time: performance.now(), ...window[Symbol.for(curveMark)]() };
      probe.curves.push(curve);
      // A message that is posted during a frame arrives once the page has finished that frame.
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => (curve.frame = performance.now());
      requestAnimationFrame(() => port2.postMessage(null));
    }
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
