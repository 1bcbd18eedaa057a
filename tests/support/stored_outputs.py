"""Whether a cell's stored outputs are still those that the code gives, on any processor."""

import re
from difflib import unified_diff

from support.stored_pictures import same_plot, same_svg
from support.varying_outputs import same_text, varies

SVG, TEXT = "image/svg+xml", "text/plain"
# What Python makes of shots does not say where it came from, so here the cell's source must.
_SAMPLES_IN_PYTHON = re.compile(r"\A(?!%%pq).*\bnoise=[^\n]*\.counts", re.DOTALL)


def difference(source, stored, fresh):
    """In words, or None if there is none."""
    if [_form(output) for output in stored] != [_form(output) for output in fresh]:
        return _changed_lines("\n".join(map(_text, stored)), "\n".join(map(_text, fresh))) or "its kinds of output"
    is_sampled = bool(_SAMPLES_IN_PYTHON.match(source))
    for old, new in zip(stored, fresh, strict=True):
        if is_sampled:
            same = re.sub(r"\d[\d.e-]*", "#", _text(old)) == re.sub(r"\d[\d.e-]*", "#", _text(new))
        else:
            same = same_text(_text(old), _text(new))
        if not same:
            return _changed_lines(_text(old), _text(new))
        for kind, content in new.get("data", {}).items():
            if kind == SVG and "Matplotlib v" in content:
                same = same_plot(old.data[kind], content, is_sampled)
            elif kind == SVG:
                same = same_svg(old.data[kind], content)
            else:
                same = kind == TEXT or old.data[kind] == content or is_sampled or varies(_text(new))
            if not same:
                return f"the {kind} form of\n{_text(new)}"
        if old.get("metadata") != new.get("metadata") and not varies(_text(new)):
            return f"the metadata of\n{_text(new)}"
    return None


def _form(output):
    return output.output_type, output.get("name"), sorted(output.get("data", ())), sorted(output.get("metadata", ()))


def _text(output):
    return output.text if output.output_type == "stream" else output.get("data", {}).get(TEXT, "")


def _changed_lines(stored, fresh):
    return "\n".join(unified_diff(stored.split("\n"), fresh.split("\n"), "stored", "today", n=1, lineterm=""))
