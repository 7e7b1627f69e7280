"""Plots go to build/plots/; the ones in docs/plots/ are copies of them."""

from matplotlib import rc_context
from matplotlib.figure import Figure

from support.environment import CHECKOUT


def save_plot(name, inches, draw):
    """Calls draw(figure), and saves the figure as an SVG file."""
    path = CHECKOUT / "build" / "plots" / f"{name}.svg"
    path.parent.mkdir(parents=True, exist_ok=True)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        figure = Figure(figsize=inches, layout="constrained")
        draw(figure)
        figure.savefig(path, metadata={"Date": None, "Creator": None})
    print(f"\nPlot: {path.relative_to(CHECKOUT)}")
