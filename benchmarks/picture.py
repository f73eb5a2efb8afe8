"""Draws the README's picture."""

import matplotlib.pyplot as plt
from measure import DOCS

import netcenter as nc
from netcenter.draw import plot_plan


def main():
    network, failure = nc.read(DOCS.parent / "examples" / "valley.inp"), 0.15
    plans = {
        "Ignoring failure": nc.evaluate(network, nc.center(network, 2).sites, failure),
        "Planning for it": nc.backup_center(network, failure),
    }
    sheet, panels = plt.subplots(2, figsize=(9, 5.6))
    sheet.subplots_adjust(0.02, 0.03, 0.98, 0.94, hspace=0.2)
    for ax, (name, plan) in zip(panels, plans.items(), strict=True):
        plot_plan(network, plan, ax=ax).get_legend().remove()
        worst = max(scenario.cost for scenario in plan.scenarios)
        figures = (
            f"{plan.expected_cost / 1000:.1f} (L/s)·km on average, and up to {worst / 1000:.1f} if "
            "one fails"
        )
        ax.set_title(f"{name}: the worst cost is {figures}", loc="left", fontsize=11)
    sheet.savefig(DOCS / "plan.png", dpi=130)


if __name__ == "__main__":
    main()
