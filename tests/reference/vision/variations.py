#!/usr/bin/python3
"""Draws captures as the reference renderer does, but through other lenses and sensors, on other nests and with other shapes.

Every optical figure is drawn from the whole range that the station must hold in, its ends as often as its middle.
The reference scorer reads the result. The reference renderer's folder must be on PYTHONPATH.
"""
from __future__ import annotations

import argparse
import dataclasses
import json
import zlib
from pathlib import Path
from typing import Callable

import cv2
import numpy as np
import render
from cases import FAULTS, SPOILT, Case
from looks import Looks, bright_field, dark_field, rim, rounded_dots, spread
from scene import MODULES, Camera, Mark, Module, Optics, Sample, Shape, ellipse, stroke

MORE_FAULTS = ["bright_spot", "large_spot", "stain", "broken_scratch", "thin_scratch", "thin_display_line", "pad_chip",
               "missing_block", "several"]


@dataclasses.dataclass(frozen=True)
class CutModule(Module):
    """No glass is cut exactly where its drawing says."""
    miscut: tuple[float, ...] = (0, 0, 0, 0)

    @property
    def edges(self) -> tuple[float, float, float, float]:
        left, top, right, bottom = (edge + off for edge, off in zip(super().edges, self.miscut))
        return left, top, right, bottom


class HardCase(Case):
    def __init__(self, module: Module, rng: np.random.Generator):
        super().__init__(CutModule(**vars(module), miscut=tuple(spread(rng, -.1, .1) for _ in range(4))), rng)
        self.sample.gain *= rng.normal(1, spread(rng, 0, .02), self.sample.gain.shape)

        def around(reach: float) -> float:
            return spread(rng, -reach, reach)
        self.optics = Optics(around(3) * (rng.random() > .15), (around(.5), around(.5)), 1 + around(.02),
                             (around(.005), around(.005)), around(.01), spread(rng, .5, 1.5), spread(rng, 0, .25),
                             spread(rng, .25, .63), spread(rng, 6000, 30000), 100, int(rng.choice([8, 8, 10, 12, 16])))

    def blob(self, x: float, y: float, diameter: float) -> Shape:
        """A lobed outline, scaled so that the mean of its longest and shortest caliper width is the diameter."""
        lobes = [(order, self.rng.uniform(0, depth), self.rng.uniform(0, 7)) for order, depth in ((2, .22), (3, .12), (5, .06))]

        def radius(angle: np.ndarray) -> np.ndarray:
            return 1 + sum(depth * np.cos(order * angle + phase) for order, depth, phase in lobes)
        angles = np.linspace(0, 2 * np.pi, 180)
        widths = np.ptp(radius(angles)[:, None] * np.cos(angles[:, None] - angles[None, :]), axis=0)
        scale = 2 * diameter / (widths.max() + widths.min())
        return lambda X, Y: np.hypot(X - x, Y - y) <= scale * radius(np.arctan2(Y - y, X - x))

    def path(self, x: float, y: float, length: float) -> np.ndarray:
        """An arc or an S; one in four is straight and runs along the pixel grid."""
        along = np.linspace(-.5, .5, 16)
        if self.rng.random() < .25:
            turns = np.full(16, self.rng.choice([0, np.pi / 2]) + self.rng.normal(0, .05))
        else:
            turns = self.rng.uniform(0, np.pi) + self.rng.uniform(-1.6, 1.6) * along + self.rng.uniform(-3, 3) * along ** 2
        points = np.cumsum(np.vstack([[0, 0], np.c_[np.cos(turns), np.sin(turns)] * length / 16]), 0)
        return points - points[8] + [x, y]

    def ring(self, diameter: float, required: bool = True) -> None:
        """An oval, whose rim is thinner on one side."""
        x, y = self.place(diameter * .6)
        stretch, turn = self.rng.uniform(0, .15) * diameter, self.rng.uniform(0, np.pi)
        thickness = min(spread(self.rng, .022, .06), diameter / 6)
        off = self.rng.uniform(-.25, .25, 2) * thickness
        outer = ellipse(x, y, diameter + stretch, diameter - stretch, turn)
        inner = ellipse(x + off[0], y + off[1], diameter + stretch - 2 * thickness, diameter - stretch - 2 * thickness, turn)
        self.sample.marks += [
            Mark(x, y, diameter, lambda X, Y: outer(X, Y) & ~inner(X, Y), lit=self.rng.uniform(.7, 1),
                 bright=self.rng.uniform(.45, .8), dark=self.rng.uniform(.2, .6)),
            Mark(x, y, diameter, inner, bright=self.rng.uniform(.95, 1.15), dark=self.rng.uniform(0, .05))]
        self.plant("bubble", x, y, diameter / 2, required, diameter_mm=diameter)

    def on_edge(self, side: int, clear: float) -> tuple[np.ndarray, float]:
        """A place on the top, right, bottom or left edge, and the inward direction."""
        left, top, right, bottom = self.m.edges
        x, y = self.rng.uniform(left + clear, right - clear), self.rng.uniform(top + clear, bottom - clear)
        return np.array([(x, top), (right, y), (x, bottom), (left, y)][side]), np.pi / 2 * (side + 1)

    def notch(self, length: float, depth: float, side: int | None = None) -> None:
        side = int(self.rng.choice([0, 1, 3])) if side is None else side
        (x, y), inward = self.on_edge(side, length / 2 + (3.1 if side == 2 else 1.7))
        c, s = np.cos(inward), np.sin(inward)
        wedge: Shape = lambda X, Y: abs((Y - y) * c - (X - x) * s) * 2 / length + abs((X - x) * c + (Y - y) * s) / depth <= 1
        shape = wedge if self.rng.random() < .3 and depth > .5 else ellipse(x, y, 2 * depth, length, inward)
        glints = side != 2 and self.rng.random() < .2
        self.sample.marks.append(Mark(x, y, max(length / 2, depth), shape, dark=self.rng.uniform(.1, .6),
                                      bright=self.rng.uniform(1.4, 1.6) if glints else self.rng.uniform(.15, .55)))
        self.plant("edge_chip", x, y, max(length / 2, depth), length_mm=length, width_mm=depth)

    def pad_chip(self) -> None:
        self.notch(1.6, .9, side=2)

    def corner_chip(self) -> None:
        left, top, right, bottom = self.m.edges
        x, y = float(self.rng.choice([left, right])), float(self.rng.choice([top, bottom]))
        a, b, power = self.rng.uniform(1.9, 2.4), self.rng.uniform(1.2, 1.6), self.rng.choice([1, 2])
        self.sample.marks.append(Mark(x, y, a, lambda X, Y: (abs(X - x) / a) ** power + (abs(Y - y) / b) ** power <= 1,
                                      bright=self.rng.uniform(.15, .5), dark=self.rng.uniform(.1, .6)))
        self.plant("corner_chip", x, y, a, length_mm=a, width_mm=b)

    def crack(self) -> None:
        start, inward = self.on_edge(int(self.rng.integers(4)), 1)
        turns = inward + self.rng.uniform(-.8, .8) + np.cumsum(self.rng.normal(0, .2, 8))
        points = start + np.cumsum(np.vstack([[0, 0], np.c_[np.cos(turns), np.sin(turns)] * self.rng.uniform(.12, .5)]), 0)
        self.sample.marks.append(Mark(*points[4], 2.1, stroke(points, self.rng.uniform(.015, .05)),
                                      bright=self.rng.uniform(.4, .8), dark=self.rng.uniform(.3, .8)))
        self.plant("crack", *points[4], 1)

    def restyle(self, **look: float) -> None:
        self.sample.marks[-1] = dataclasses.replace(self.sample.marks[-1], **look)

    def bright_spot(self) -> None:
        self.display_spot()
        self.restyle(lit=self.rng.uniform(1.35, 1.55))

    def large_spot(self) -> None:
        self.spot(str(self.rng.choice(["display_spot", "surface_spot"])), self.rng.uniform(.7, 1.8))

    def stain(self) -> None:
        self.surface_spot()
        self.restyle(dark=0, bright=self.rng.uniform(.4, .75), lit=self.rng.uniform(.5, .9))

    def broken_scratch(self) -> None:
        self.scratch()
        whole = self.sample.marks[-1]
        inner, size = self.rng.uniform(.15, .5), self.rng.uniform(.08, .25)
        outer = inner + size + self.rng.uniform(.3, .5)

        def dashed(X: np.ndarray, Y: np.ndarray) -> np.ndarray:
            away = np.hypot(X - whole.x, Y - whole.y)
            return whole.inside(X, Y) & (abs(away - inner - size / 2) > size / 2) & (abs(away - outer) > .05)
        self.sample.marks[-1] = dataclasses.replace(whole, inside=dashed)

    def thin_width(self) -> float:
        return {"zones": .033, "rit": .046, "futaba": .066}[self.m.family]

    def thin_scratch(self) -> None:
        self.line("scratch", self.rng.uniform(3.5, 4), self.thin_width())
        self.restyle(bright=self.rng.uniform(.8, 1), dark=self.rng.uniform(.15, .4))

    def thin_display_line(self) -> None:
        self.line("display_line", self.rng.uniform(3.5, 4), self.thin_width() + .01)

    def missing_block(self) -> None:
        first = int(self.rng.choice([0, self.m.rows - 4, 8]))
        self.sample.gain[first:first + 4] = 0
        self.truth += [dict(kind="missing_line", required=True, row=row) for row in range(first, first + 4)]

    def several(self) -> None:
        for fault in (self.bubble if self.m.family != "futaba" else self.surface_spot, self.display_spot, self.surface_spot,
                      self.dead_pixel, self.stuck_pixel, self.pad_chip):
            fault()


class HardCamera(Camera):
    def __init__(self, sample: Sample, optics: Optics, rng: np.random.Generator):
        super().__init__(sample, optics, rng)
        h, w = self.X.shape
        x, y = np.linspace(-w, w, w, dtype=np.float32)[None, :], np.linspace(-h, h, h, dtype=np.float32)[:, None]
        self.outwardness = (x * x + y * y) / (w * w + h * h)
        self.softer, self.glare, self.glare_px = spread(rng, 1, 1.6), spread(rng, 0, .04), spread(rng, 12, 100)
        self.band_px, self.black = spread(rng, 8, 400), spread(rng, 0, .03)
        self.quarter_turns = int(rng.choice([0, 0, 0, 1, 2, 3]))
        self.srgb = optics.bits == 8 and rng.random() < .3
        self.colour = optics.bits == 8 and rng.random() < .3 and w * h < 6e6 and optics.white < 1
        self.looks = Looks.by_chance(rng)
        self.aperture = rounded_dots(self, self.looks)
        self.glow: np.ndarray | float = 0

    def lit(self, pattern: np.ndarray) -> np.ndarray:
        emitted = float((pattern * self.sample.gain).mean()) * self.sample.present
        self.glow = self.looks.glow * emitted * rim(self, self.looks)
        image, self.glow = super().lit(pattern), 0
        return image

    def bright_field(self) -> np.ndarray:
        return self.expose(bright_field(self, self.looks))

    def dark_field(self) -> np.ndarray:
        return self.expose(dark_field(self, self.looks))

    def lens(self, light: np.ndarray) -> np.ndarray:
        h, w = light.shape
        sharp, soft = (cv2.GaussianBlur(light, (0, 0), self.optics.blur_px * k) for k in (1, self.softer))
        glare = cv2.GaussianBlur(cv2.resize(light, (w // 8, h // 8), interpolation=cv2.INTER_AREA), (0, 0), self.glare_px / 8)
        bands = 1 + .01 * np.sin(np.arange(h, dtype=np.float32) * (2 * np.pi / self.band_px) + self.rng.uniform(0, 7))
        seen = (1 - self.glare) * (sharp + (soft - sharp) * self.outwardness) + self.glare * cv2.resize(glare, (w, h))
        return seen * (bands[:, None] * self.rng.uniform(.98, 1.02)).astype(np.float32) + self.black

    def expose(self, light: np.ndarray) -> np.ndarray:
        image = np.ascontiguousarray(np.rot90(super().expose(light + self.glow), -self.quarter_turns))
        if self.colour:
            image = cv2.merge([cv2.convertScaleAbs(image, alpha=tint) for tint in (.8, 1, .6)])
        if self.srgb:
            share = np.arange(256) / 255
            image = np.rint(255 * np.where(share < .0031308, 12.92 * share, 1.055 * share ** (1 / 2.4) - .055)).astype(np.uint8)[image]
        return image


def draw(folder: Path, module: Module, verdict: str, build: Callable[[HardCase], None]) -> None:
    """Writes the capture and, beside it, its truth. The folder's name is the seed."""
    rng = np.random.default_rng(zlib.crc32(folder.name.encode()))
    case = HardCase(module, rng)
    build(case)
    camera = HardCamera(case.sample, case.optics, rng)
    render.write(case, camera, folder, "ppm" if camera.colour else "pgm")
    manifest = folder / "capture.toml"
    manifest.write_text(f'rotation_deg = {90 * camera.quarter_turns}\nencoding = "{"srgb" if camera.srgb else "linear"}"\n'
                        + manifest.read_text())
    truth = dict(recipe=module.name, verdict=verdict, pitch_mm=module.pitch, mm_per_px=module.mm_per_px, defects=case.truth,
                 optics=dict(dataclasses.asdict(case.optics), softer=camera.softer, glare=camera.glare),
                 looks=dataclasses.asdict(camera.looks))
    folder.with_name(folder.name + ".json").write_text(json.dumps(truth, indent=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--recipe", nargs="+", choices=list(MODULES), default=list(MODULES))
    parser.add_argument("--only", nargs="+", help="names of faults, or 'tolerable'")
    parser.add_argument("--good", type=int, default=10, help="passing modules a recipe")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    for module in (MODULES[name] for name in args.recipe):
        plan = [("tolerable", "pass")] * args.good + [(fault, "error") for fault in SPOILT]
        plan += [(fault, "fail") for fault in FAULTS[module.family] + MORE_FAULTS]
        for number, (fault, verdict) in enumerate(plan):
            if not args.only or fault in args.only:
                draw(args.out / f"{module.name}-{fault}{number}-{args.seed}", module, verdict, getattr(HardCase, fault))


if __name__ == "__main__":
    main()
