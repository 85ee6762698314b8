"""How exact each step of planning is, and why. Shortfalls are fractions of a level, or of one."""

# A solver takes a condition as met within this, a hundred times Ipopt's own tolerance.
MET = 1e-8
# The full simulation must agree within this. It adds up in another order than the condensed model.
CONFIRMED = 1e-7
# A plan is said to be at a level within this, since Ipopt stops a little inside its constraints.
TIGHT = 1e-6
# The search aims this near a level: as near as rounding lets an interpolated formula be.
ON_THE_LEVEL = 1e-12

# Ipopt's tolerance, on the scaled model. Its default of 1e-8 would leave rates uncertain past 1e-6.
IPOPT = 1e-10
# Its optimum is checked against the unscaled constraints, to this share of their terms' sizes.
UNSCALED = 1e-6
# Each scaled inequality is widened by this, so that two which meet still have an interior.
ROOM = 1e-11
# An optimum may score this much less than its start, in shares of the criterion's scale.
NO_WORSE = 1e-6
# HiGHS's tolerances. Its default of 1e-7 would call some plans possible that are not within MET.
LINEAR_PROGRAM = 1e-9

# In points of the rate:
# A rate this near a bound is that bound. Ipopt never ends quite on one.
SNAP = 1e-7
# The search's best rate beats its neighbours this far away. Nearer, a peak is flat to rounding.
CERTIFIED = 2e-5
# It narrows a peak to this, and a level that must be met to the second.
NARROWED, NARROWED_TO_A_LEVEL = 5e-7, 1e-9

# A period that weighs less than this in the criterion cannot determine its own free rate.
NEGLIGIBLE_WEIGHT = 1e-8
# Below this its rate is found less exactly, so foresight plans it again when it comes nearer.
FAINT_WEIGHT = 1e-3
# A margin of confidence has settled when a round of planning changes it by less than this share.
SETTLED = 1e-3
