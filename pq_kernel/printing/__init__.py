"""Notebooks as LaTeX and PDF, through nbconvert. A notebook that has no Proto-Quipper in it is converted as ever."""

from pq_kernel.printing.latex_exporters import PREPROCESSORS, PQLatexExporter, PQPDFExporter

__all__ = ["PREPROCESSORS", "PQLatexExporter", "PQPDFExporter"]
