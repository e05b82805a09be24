// Colours the near field and moves its wave, off the page's thread.
//
// The page sends a picture, false for none, or null once it has shown the last frame. Only one frame
// is ever on its way, so the wave yields to whatever else the page has to do.

/**
 * As `Picture` in web/src/stage/field/painter.rs, which explains the fields.
 * @typedef {object} Picture
 * @property {number} id
 * @property {Float32Array} values
 * @property {[number, number]} cells
 * @property {"Wave" | "Magnitude" | "Phase"} mode
 * @property {number} top
 * @property {Uint8Array} colours
 * @property {number | undefined} phase
 * @property {boolean} moves
 * @property {[number, number] | undefined} stretched
 */

const TURN = 2 * Math.PI;
/** Slow enough to follow a crest by eye. */
const PERIOD_MS = 2600;
/** The wave is repainted this often, which is smooth at that speed. */
const FRAME_MS = 30;

const [samples, enlarged] = [0, 1].map(() => new OffscreenCanvas(1, 1));

let picture = /** @type {Picture | null} */ (null);
let [phase, paintedMs, timer] = [0, 0, 0];
let [isNew, isAwaited] = [false, false];

/**
 * A value's place on the colour bar, from 0 to 1.
 * @param {Picture} picture
 * @returns {(re: number, im: number) => number}
 */
function scaleOf({ mode, top }) {
  if (mode === "Phase") return (re, im) => 0.5 + Math.atan2(im, re) / TURN;
  if (mode === "Magnitude") return (re, im) => Math.sqrt(re * re + im * im) / top;
  const [cos, sin] = [Math.cos(phase) / top, Math.sin(phase) / top];
  return (re, im) => 0.5 + 0.5 * (re * cos - im * sin);
}

/**
 * @param {OffscreenCanvas} canvas
 * @param {[number, number]} size
 */
function contextOf(canvas, [width, height]) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  return /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/** @param {Picture} picture */
function paint(picture) {
  const { values, cells, stretched } = picture;
  const [image, shareOf] = [new ImageData(...cells), scaleOf(picture)];
  const pixels = new Uint32Array(image.data.buffer);
  const colours = new Uint32Array(picture.colours.buffer);
  for (let cell = 0; cell < pixels.length; cell++) {
    const index = shareOf(values[2 * cell], values[2 * cell + 1]) * colours.length;
    if (Number.isNaN(index)) continue;
    pixels[cell] = colours[Math.max(0, Math.min(colours.length - 1, index)) | 0];
  }
  contextOf(samples, cells).putImageData(image, 0, 0);
  if (!stretched) return samples.transferToImageBitmap();
  contextOf(enlarged, stretched).drawImage(samples, 0, 0, ...stretched);
  return enlarged.transferToImageBitmap();
}

function advance() {
  clearTimeout(timer);
  if (!picture || isAwaited || !(isNew || picture.moves)) return;
  const elapsedMs = performance.now() - paintedMs;
  if (!isNew && elapsedMs < FRAME_MS) {
    timer = setTimeout(advance, Math.ceil(FRAME_MS - elapsedMs));
    return;
  }
  if (!isNew) phase = (phase + (TURN * elapsedMs) / PERIOD_MS) % TURN;
  [paintedMs, isNew, isAwaited] = [performance.now(), false, true];
  const bitmap = paint(picture);
  self.postMessage([picture.id, bitmap], { transfer: [bitmap] });
}

self.onmessage = (/** @type {MessageEvent<Picture | false | null>} */ { data }) => {
  if (data) [picture, phase, isNew] = [data, data.phase ?? phase, true];
  else if (data === false) picture = null;
  else isAwaited = false;
  advance();
};
