"""What every explorer is made of: controls, a screen to draw on, and the link between them."""

from coursekit.explore._frame.controls import (
    Choice,
    Control,
    Integer,
    Numbers,
    Scale,
    Seed,
    Slider,
    Steps,
    zoom_scale,
)
from coursekit.explore._frame.cube import CubeExplorer, cloud
from coursekit.explore._frame.explorer import Explorer
from coursekit.explore._frame.film import DARK_GREY, PALE_GREY, Film, FilmExplorer, Point
from coursekit.explore._frame.progress import announce
from coursekit.explore._frame.upload import Upload

__all__ = [
    "DARK_GREY",
    "PALE_GREY",
    "Choice",
    "Control",
    "CubeExplorer",
    "Explorer",
    "Film",
    "FilmExplorer",
    "Integer",
    "Numbers",
    "Point",
    "Scale",
    "Seed",
    "Slider",
    "Steps",
    "Upload",
    "announce",
    "cloud",
    "zoom_scale",
]
