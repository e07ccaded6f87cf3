"""Writing any result to a folder."""

import os
from pathlib import Path

from ...data.sheets.line import DELAYS
from ...models.capacity import CapacityResult
from ...models.incidents import IncidentResult
from ...models.plan.result import CostedPlan, DelayResult
from ...models.whatif import WhatIfResult
from ..output.capacity_sheets import write_capacity_workbook
from ..output.incident_sheets import write_incident_workbook
from ..output.input_workbook import write_input_sheets
from ..output.plan_sheets import plan_sheets
from ..output.run_sheet import run_sheet
from ..output.whatif_sheets import whatif_sheets
from ..output.workbook import write_workbook

Result = CostedPlan | DelayResult | IncidentResult | CapacityResult | WhatIfResult


def save(result: Result, folder: str | os.PathLike[str]) -> list[Path]:
    """Writes `results.xlsx` into `folder`, and returns the files written."""
    workbook = Path(folder) / "results.xlsx"
    if isinstance(result, DelayResult):
        extra = [run_sheet(result.run)]
        write_input_sheets(workbook, [(DELAYS, result.delays)], result.run.files, extra)
    elif isinstance(result, CapacityResult):
        write_capacity_workbook(workbook, result)
    elif isinstance(result, WhatIfResult):
        write_workbook(workbook, whatif_sheets(result), result.run.files)
    elif isinstance(result, IncidentResult):
        write_incident_workbook(workbook, result)
    else:
        write_workbook(workbook, plan_sheets(result), result.run.files)
    return [workbook]
