"""Bishop's simplified method of slices, as another method for slopes of one soil."""

import numpy as np
from scipy.optimize import minimize


def bishop(ground, floor, c, phi, gamma, pore_pressure, start):
    """The least factor over circles above `floor`, from `start` = (x, y, lowest y). `ground` is points that fall to
    the right, with no free water on them; `pore_pressure` takes x, y and the height of soil above."""
    tan_phi, (ground_x, ground_y) = np.tan(np.radians(phi)), np.transpose(ground)
    x = np.linspace(ground_x[0], ground_x[-1], 2000)

    def factor(circle):
        radius = circle[1] - max(circle[2], floor)
        sin = ((circle[0] - x) / radius).clip(-1, 1)
        cos = np.sqrt(1 - sin**2)
        y = circle[1] - radius * cos
        height = np.interp(x, ground_x, ground_y) - y
        if (cut := (height > 0) & (cos > 0)).sum() < 20:
            return 99
        strength = c + (gamma * height - pore_pressure(x, y, height)) * tan_phi
        found = 1.5
        for _ in range(30):
            found = (strength[cut] / (cos + sin * tan_phi / found)[cut]).sum() / (gamma * height * sin)[cut].sum()
        return found

    return minimize(factor, start, method="Nelder-Mead", options={"xatol": 0.02, "fatol": 1e-4}).fun
