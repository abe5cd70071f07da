"""Physical constants, in SI units."""

KARMAN = 0.4
STEFAN_BOLTZMANN = 5.670374e-8
ZERO_CELSIUS = 273.15
AIR_VISCOSITY = 1.35e-5  # m²/s, at 0 °C
VAPOUR_CONSTANT = 461.5  # J/kg K
CONDENSING = 2.501e6  # J/kg
FREEZING = 0.334e6

MAGNUS_OVER_WATER = (17.625, 243.04)
MAGNUS_OVER_ICE = (22.587, 273.86)
"""a and b of the saturation pressure, 611 Pa · exp(a T / (T + b)) with T in °C (Alduchov and Eskridge 1996)."""
