"""Every kind of workbook. A sheet or setting that any of them knows is legal in all."""

from ..schema import Schema
from .crossing import CROSSING
from .line import LINE
from .maintenance import MAINTENANCE
from .network import NETWORK

SCHEMAS = (LINE, NETWORK, MAINTENANCE, CROSSING)

RAILWAY = Schema(
    "railway",
    tuple(
        {
            e.name: e for s in SCHEMAS for e in s.sheets if e.name not in ("links", "run_times")
        }.values()
    ),
    tuple({e.name: e for s in SCHEMAS for e in s.settings}.values()),
)
"""For the template that serves every model. Its network comes from its sections."""
