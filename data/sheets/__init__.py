"""Every kind of workbook. A sheet or setting that any of them knows is legal in all."""

from .crossing import CROSSING
from .line import LINE
from .maintenance import MAINTENANCE
from .network import NETWORK

SCHEMAS = (LINE, NETWORK, MAINTENANCE, CROSSING)
