"""How a sound module and its nest look under the two lights. The reference renderer has one such look; real ones differ."""
from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scene import Camera


def spread(rng: np.random.Generator, low: float, high: float) -> float:
    """A value from the range, its ends as often as its middle."""
    return float(np.clip(rng.uniform(-.25, 1.25), 0, 1) * (high - low) + low)


@dataclass
class Looks:
    """Levels are shares of a lit pixel's, and lengths are in mm."""
    glass: float
    nest: float
    grain: float
    grain_px: int
    film: float  # the share of the bright field that the polarizer leaves
    film_inset: float
    film_below: float
    dots: float
    pads: float
    pad_pitch: float
    sheen: float
    dark_glass: float
    dark_nest: float
    dark_dots: float
    dark_pads: float
    rim: float
    rim_width: float
    film_rim: float
    dot_rounding: float  # the radius of a dot's corners
    glow: float  # at the cut edge, of light that the glass guides there

    @staticmethod
    def by_chance(rng: np.random.Generator) -> Looks:
        glass = spread(rng, .6, 1)
        nest = glass * (spread(rng, 1.3, 1.5) if rng.random() < .3 else spread(rng, .03, .5))
        return Looks(glass=glass, nest=nest, grain=spread(rng, 0, .025), grain_px=int(spread(rng, 3, 40)),
                     film=spread(rng, .45, 1), film_inset=spread(rng, .2, .8), film_below=spread(rng, .8, 1.4),
                     dots=spread(rng, -.1, .06), pads=spread(rng, -.3, .35), pad_pitch=spread(rng, .15, .8),
                     sheen=spread(rng, 0, .025), dark_glass=spread(rng, .01, .1), dark_nest=spread(rng, .02, .2),
                     dark_dots=spread(rng, 0, .025), dark_pads=spread(rng, 0, .06), rim=spread(rng, .25, .8),
                     rim_width=spread(rng, .02, .07), film_rim=spread(rng, 0, .15),
                     dot_rounding=spread(rng, 0, .035), glow=spread(rng, 0, .3))


def film(camera: Camera, looks: Looks, inward: float = 0) -> np.ndarray:
    module = camera.sample.module
    left, top, right, _ = module.edges
    inset = looks.film_inset + inward
    return camera._box(left + inset, top + inset, right - inset, module.active[1] + looks.film_below - inward)


def pads(camera: Camera, looks: Looks) -> np.ndarray:
    left, _, right, bottom = camera.sample.module.edges
    return camera._box(left + 3, bottom - 1.5, right - 3, bottom - .05) * (camera.X / looks.pad_pitch % 1 < .5)


def rim(camera: Camera, looks: Looks) -> np.ndarray:
    edges = camera.sample.module.edges
    inner = np.add(edges, np.array([1, 1, -1, -1]) * looks.rim_width)
    return camera._box(*edges) - camera._box(*inner.tolist())


def rounded_dots(camera: Camera, looks: Looks) -> np.ndarray:
    module = camera.sample.module
    x, y = (abs((at + (pitch - dot) / 2) % pitch - pitch / 2) - (dot / 2 - looks.dot_rounding)
            for at, pitch, dot in zip((camera.X, camera.Y), module.pitch, module.dot))
    inside = np.clip((looks.dot_rounding - np.hypot(x, y)) / camera.step + .5, 0, 1)
    return np.where((x > 0) & (y > 0), np.minimum(camera.aperture, inside), camera.aperture)


def on_nest(camera: Camera, face: np.ndarray, nest: np.ndarray) -> np.ndarray:
    cover = camera._box(*camera.sample.module.edges) * camera.sample.present
    return cover * face + (1 - cover) * nest


def bright_field(camera: Camera, looks: Looks) -> np.ndarray:
    face = looks.glass * (1 + looks.sheen * camera._texture(300))
    for part, share in ((film(camera, looks), looks.film - 1), (camera.aperture, looks.dots), (pads(camera, looks), looks.pads)):
        face *= 1 + share * part
    for mark, where, cover in camera.patches:
        face[where] *= 1 + cover * (mark.bright - 1)
    return on_nest(camera, face, looks.nest + looks.grain * camera._texture(looks.grain_px))


def dark_field(camera: Camera, looks: Looks) -> np.ndarray:
    face = (looks.dark_glass + looks.rim * rim(camera, looks) + looks.dark_dots * camera.aperture
            + looks.film_rim * (film(camera, looks) - film(camera, looks, .025)) + looks.dark_pads * pads(camera, looks))
    for mark, where, cover in camera.patches:
        face[where] += cover * mark.dark
    return on_nest(camera, face, looks.dark_nest * (1 + 4 * looks.grain * camera._texture(looks.grain_px)))
