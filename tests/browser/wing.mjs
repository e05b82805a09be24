// A large scene for drags: a coated wing, ten wavelengths long. Its camber leaves no symmetry.

const CHORD = 10;
const COAT = 0.08;
const CAMBER = 0.02;
const STATIONS = 12;

/** A NACA 0012 section's half-thickness at a share of its chord, with the trailing edge closed. */
const halfThickness = (x) =>
  0.6 * (0.2969 * x ** 0.5 - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4);

/** The outline at a distance outside the wing, from the trailing edge and anticlockwise. */
function outline(gap) {
  const section = (turn) => {
    const x = (1 + Math.cos(turn)) / 2;
    const y = 4 * CAMBER * x * (1 - x) + Math.sign(Math.sin(turn)) * halfThickness(x);
    return [CHORD * (x - 0.5), CHORD * y];
  };
  const points = Array.from({ length: 2 * STATIONS - 1 }, (_, i) => {
    const turn = (Math.PI * (i + 1)) / STATIONS;
    const [[x, y], before, after] = [0, -1e-3, 1e-3].map((step) => section(turn + step));
    const [dx, dy] = [after[0] - before[0], after[1] - before[1]];
    return [x + (gap * dy) / Math.hypot(dx, dy), y - (gap * dx) / Math.hypot(dx, dy)];
  });
  // The sides meet at 16°, so their offsets meet seven gaps behind the edge, along the camber line.
  return {
    type: "smooth",
    points: [[CHORD / 2 + 7 * gap, -28 * CAMBER * gap], ...points],
    corners: [0],
  };
}

export const wing = {
  version: 1,
  name: "Coated wing",
  wavelength: 1,
  source: { type: "plane_wave", direction_deg: 20 },
  bodies: [
    { name: "Wing", shape: outline(0), material: "pec" },
    { name: "Coat", shape: outline(COAT), material: { eps: 4, eps_loss: 1 } },
  ],
};
