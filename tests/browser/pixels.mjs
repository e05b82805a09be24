// Apart from the test harness, so that the benchmark can use it too.

/** The page's pixel for a point of the scenario's plane. */
export function pixelOf(page, point) {
  return page.evaluate(([x, y]) => {
    const canvas = document.querySelector(".drawing");
    const [centerX, centerY, scale] = canvas.dataset.view.split(" ").map(Number);
    const { left, top } = canvas.getBoundingClientRect();
    return {
      x: left + canvas.clientWidth / 2 + (x - centerX) * scale,
      y: top + canvas.clientHeight / 2 - (y - centerY) * scale,
    };
  }, point);
}
