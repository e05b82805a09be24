"""Conducting rods side by side, by Graf's addition theorem: exact however narrow their gaps."""

import numpy as np
from scipy.special import h2vp, hankel2, jv, jvp


def solve(scene, top):
    k = scene.medium(scene.background)[0].real
    n = np.arange(-top, top + 1)
    centres = [complex(*body["shape"].get("center", (0, 0))) for body in scene.bodies]
    sizes = [k * body["shape"]["radius"] for body in scene.bodies]
    # Each unknown is an outgoing wave's amplitude times its value or slope on the rod.
    regular = [jv(n, x) if scene.tm else jvp(n, x) for x in sizes]
    outgoing = [hankel2(n, x) if scene.tm else h2vp(n, x) for x in sizes]
    shift = n[None, :] - n[:, None]

    def carry(wave, offset):
        return wave(shift, k * abs(offset)) * np.exp(1j * shift * np.angle(offset))

    def block(i, j):
        if i == j:
            return np.eye(len(n))
        return regular[i][:, None] * carry(hankel2, centres[i] - centres[j]) / outgoing[j]

    rods = range(len(centres))
    heading = np.exp(-1j * scene.direction)
    incident = [np.exp(-1j * k * (c * heading).real) * (-1j * heading) ** n for c in centres]
    system = np.block([[block(i, j) for j in rods] for i in rods])
    waves = np.linalg.solve(system, -np.concatenate(np.multiply(regular, incident)))
    waves = waves.reshape(len(centres), -1) / outgoing
    total = sum(carry(jv, -centre) @ wave for centre, wave in zip(centres, waves))
    return scene.results({int(m): complex(c * 1j ** (m % 4)) for m, c in zip(n, total)})
