"""Sections on the machine as it is built: its tolerances, calibration and sensors."""

import numpy as np

from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.calibration import Calibration
from kinematics.analysis.calibration import wording as fitting
from kinematics.analysis.requirements.wording import pose_text
from kinematics.analysis.sensors import SensorFit, fit_table, misfit_line
from kinematics.analysis.tolerance import Tolerances
from kinematics.analysis.tolerance import wording as budget
from kinematics.basics.units import Kind, with_unit
from kinematics.exchange.figures.marks import ACCENT, CAUTION
from kinematics.exchange.figures.plots import Curve, plot
from kinematics.exchange.report.charts import named_curves, pictures, slice_plot
from kinematics.exchange.report.content import Section
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.model.limits import scales


def tolerance_section(machine: Machine, found: Tolerances) -> Section:
    units, caveat = machine.units, budget.caveat(machine, found)
    errors, groups, sources = budget.budget_tables(found, units)
    greatest = int((found.rss / scales(found.measures, found.size)).round(12).argmax())
    measure, (worst, rss, _) = found.measures[greatest], errors.rows[greatest][1:]
    unit, scale, title = units.symbol(measure.kind), units.scale(measure.kind), units.heading(measure)
    line = (
        f"The greatest RSS error is in {measure.symbol}: ±{with_unit(rss, unit)}, or ±{with_unit(worst, unit)} at worst"
    )
    section = Section("Tolerances", with_caveat(line, caveat) + ".")
    section.say(f"At {pose_text(machine.home, found.pose)}. {section.headline}")
    section.tabulate("Errors of the pose", errors._replace(caveat=caveat))
    section.say(" ".join(f"{meaning}." for meaning in budget.TOTALS.values()), *budget.remarks(found), tone="note")
    plots = [
        slice_plot(machine, found.map.axes, found.map.ticks, found.map.rss[..., greatest] / scale, f"RSS of {title}")
    ]
    if len(found.assembled) and found.rss[greatest] > 0:
        edges, counts, x, expected = budget.spread(found.assembled[:, greatest] / scale, found.rss[greatest] / scale)
        exact = Curve(edges.repeat(2), np.r_[0, counts.repeat(2), 0], ACCENT, "exact")
        plots.append(
            plot(f"error of {title}", "builds", [exact, Curve(x, expected, CAUTION, "linear", True)], size=(245, 190))
        )
    section.add(
        *pictures(plots, "That error over a slice of the workspace" + ", and in random builds" * (len(plots) > 1) + ".")
    )
    section.tabulate("Shares of the variance", groups)
    section.tabulate("The largest sources", sources)
    section.assume("Errors are independent, and each tolerance is ±3σ. The worst case and the RSS are to first order")
    section.assume(caveat and f"The budget: {caveat}", *budget.remarks(found))
    return section


def calibration_section(machine: Machine, found: Calibration) -> Section:
    units, is_fitted = machine.units, Design.parse(found.design, found.name) == machine.design
    which = (
        "This report is of the fitted design." if is_fitted else "The rest of this report is not of the fitted design."
    )
    section = Section("Calibration", f"{fitting.headline(found, units)}. {which}")
    section.say(section.headline, fitting.summary(found, units))
    section.say(*fitting.warnings(found, units), tone="caution")
    section.tabulate("Residuals", fitting.residual_table(found, units))
    section.say(f"Left out: {fitting.STAGES['left out'].lower()}", tone="note")
    plots = []
    for kind in Kind:
        if chosen := [index for index, each in enumerate(found.columns) if each.kind is kind]:
            for when, residuals in (("before", found.before), ("after", found.after)):
                series = {found.columns[k].symbol: residuals[found.used, k] / units.scale(kind) for k in chosen}
                dots = [each._replace(dots=1.4) for each in named_curves(found.rows[found.used].astype(float), series)]
                plots.append(plot("row", units.titled(f"residual {when}", kind), dots, from_zero=True))
    section.add(*pictures(plots, "The measured less the predicted, for the rows of the fit."))
    section.tabulate("The fitted values", fitting.value_table(found, units))
    section.say(*fitting.remarks(found), tone="note")
    section.assume(fitting.summary(found, units), f"± σ is {fitting.VALUES['± σ'].lower()}", *fitting.remarks(found))
    return section


def sensor_section(machine: Machine, found: SensorFit) -> Section:
    section = Section("Pose from sensors", misfit_line(machine, float(np.abs(found.residuals).max(axis=1).min())))
    section.say(section.headline)
    section.tabulate("The poses that fit", fit_table(machine, found))
    section.assume("The six legs and the six sensors are weighted equally")
    return section
