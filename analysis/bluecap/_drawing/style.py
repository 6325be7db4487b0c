"""The look of every figure."""
import matplotlib

INK = "#1f3a5f"
GUIDE = "#b3402e"
SIDE_COLOURS = {4: "#2166ac", 5: "#80b9dc", 6: "#f4f1e8", 7: "#f0a070", 8: "#b2182b"}
STYLE = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "lines.linewidth": 0.9,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "text.parse_math": False,  # a file's name may hold a dollar sign
}


def use_style() -> None:
    matplotlib.use("Agg")
    matplotlib.rcParams.update(STYLE)
