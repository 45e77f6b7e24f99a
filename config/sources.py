"""The sources that `jangbu calculate` knows. The server learns of them from its apps."""

from combustion.source import SOURCE as COMBUSTION
from fleet.source import SOURCE as FLEET
from logistics.source import SOURCE as FREIGHT

SOURCES = (FLEET, COMBUSTION, FREIGHT)
