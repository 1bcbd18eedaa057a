"""Whether a stored picture is still the one that the code draws, on any processor."""

import re

from PIL import Image, ImageChops

from pq_kernel.render.canvas import palette
from support.varying_outputs import varies, words

_GEOMETRY = re.compile(r'\b(d|x|y|cx|cy|r|rx|width|height|viewBox)="([^"]*)"')
_NUMBER = re.compile(r"-?\d*\.?\d+")
_NAMED_COLOURS = {*palette.SERIES, *(value for value in vars(palette).values() if isinstance(value, str))}
_LAST_DIGIT = 0.1001  # lengths are written to a tenth of a pixel, and the last bit of a value may round either way


def same_svg(stored, fresh):
    """Every word, letter and colour is the same, and every length is but for its rounding."""
    if stored == fresh:
        return True
    if varies(_description(fresh)):
        return _look(stored) == _look(fresh)
    return _same_marks(stored, fresh)


def same_plot(stored, fresh, is_sampled):
    """For matplotlib's own SVG. Another version may lay it out afresh, and then only labels and colours are left."""
    if not is_sampled and len(set(re.findall(r"Matplotlib v\S+", stored + fresh))) == 1:
        return _same_marks(*(re.sub(r"\b([mp])[0-9a-f]{10}\b", r"\1", svg) for svg in (stored, fresh)))
    old, new = (
        (set(words(" ".join(re.findall(r"(?<=<!-- ).*(?= -->)|(?<=>)[^<>]*(?=</text>)", svg)))), _colours(svg))
        for svg in (stored, fresh)
    )
    return old == new


def _description(svg):
    return "".join(re.findall(r"<title>(.*?)</title>", svg, re.DOTALL))


def _colours(svg):
    return set(re.findall(r'(?:fill|stroke)(?:="|: )(#\w+)', svg))


def _look(svg):
    """What stays of a picture whose numbers vary: its words, the shapes of their letters, and its fixed colours."""
    outlines = re.findall(r'<path id="[a-z]([0-9a-f]+)" d="([^"]*)"', svg)
    letters = {outline for code, outline in outlines if words(chr(int(code, 16)))}
    return set(words(_description(svg))), letters, _colours(svg) & _NAMED_COLOURS


def _same_marks(stored, fresh):
    (stored_rest, stored_lengths), (fresh_rest, fresh_lengths) = _split(stored), _split(fresh)
    return (
        stored_rest == fresh_rest
        and len(stored_lengths) == len(fresh_lengths)
        and all(abs(a - b) <= 2 * _LAST_DIGIT for a, b in zip(stored_lengths, fresh_lengths, strict=True))
    )


def _split(svg):
    lengths = []

    def take(attribute):
        # A level or upright line has a shorter form, which a rounding can bring about.
        value = re.sub(r"v(-?[\d.]+)", r"l0 \1", re.sub(r"h(-?[\d.]+)", r"l\1 0", attribute[2]))
        lengths.extend(map(float, _NUMBER.findall(value)))
        return attribute[1] + "=" + _NUMBER.sub("", value).replace(" ", "")

    return _GEOMETRY.sub(take, svg), lengths


def same_png(stored_path, fresh_path):
    """Blocks of pixels are compared, since versions of matplotlib may shade an edge a little differently."""
    with Image.open(stored_path) as stored, Image.open(fresh_path) as fresh:
        assert not varies(fresh.info["Description"]), f"{stored_path.name} varies with the machine: store it as SVG"
        if (stored.size, stored.info.get("Description")) != (fresh.size, fresh.info.get("Description")):
            return False
        difference = ImageChops.difference(*(image.convert("RGB").reduce(4) for image in (stored, fresh)))
    return max(most for _, most in difference.getextrema()) <= 8


def same_image(stored_path, fresh_path):
    if not stored_path.exists():
        return False
    if stored_path.suffix == ".png":
        return same_png(stored_path, fresh_path)
    return same_svg(stored_path.read_text("utf-8"), fresh_path.read_text("utf-8"))
