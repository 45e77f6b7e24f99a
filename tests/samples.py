"""Small files whose results are published, or were worked out separately from the sources."""

# WinCL's worked example: a medium gasoline car, urban, 15,000 km.
CAR_CO2E_T = 2.254933
CAR_T_PER_KM = CAR_CO2E_T / 15_000
# WinCL's other example: 5,000 kL of diesel, in manufacturing, from 2022.
DIESEL_T_PER_L = 13_044.468 / 5_000_000

REGISTER = """\
vehicle,site,department,vehicle_type,size,fuel,road,ownership
12가3456,Plant,Sales,passenger,medium,gasoline,urban,owned
34나5678,Office,Sales,passenger,medium,gasoline,urban,leased
"""


def driving(*rows):
    return "\n".join(["date,vehicle,distance_km,fuel_l,cost_krw", *rows]) + "\n"


def diesel(*rows):
    """Each row is (date, site, litres)."""
    lines = [f"{date},{site},Boiler,diesel,{litres},L,metered" for date, site, litres in rows]
    return "\n".join(["date,site,facility,fuel,quantity,unit,basis", *lines]) + "\n"
