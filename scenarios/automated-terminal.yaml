# An automated terminal with twin stacking cranes and AGVs, which grows for 15 years.
# Figures marked OpenTISim are the defaults of TU Delft's terminal investment model. All others are illustrative.
#
#   acterm capacity automated-terminal               how much it can handle with what it owns
#   acterm invest automated-terminal --cases         what to order now, and what can wait until the growth is known
#   acterm fleet automated-terminal --set demand.teu=2300000 --set quay.length=1500m    another terminal's equipment
version: 1
name: An automated terminal, illustrative figures
currency: EUR

demand:
  first_year: 2027
  teu: 1700000                # across the quay
  teu_per_box: 1.6
  growth: 7%
  peak: 1.1                   # the busiest season has a tenth more calls than the year's mean
  reserve: 5%                 # capacity to keep in hand above the forecast
  transshipment: 20%          # every other box comes or goes by truck or train, and so makes one more yard move
  vessels:                    # these make up the calls, unless a list is given
    feeder: {share: 20%, imports: 350, exports: 350, length: 170 m}
    mainline: {share: 80%, imports: 1400, exports: 1200, length: 300 m}

finance:
  years: 15
  discount_rate: 8%           # nominal
  inflation: 2%
  revenue_per_box: 60         # what is left of the handling charge after the costs that are not in this file
  first_order_year: 2026      # nothing can have been ordered earlier
  fixed_cost: 12000000        # overheads and rent, a year
  payment: spread             # in equal parts from the year of the order to that of service
  commit_until: 2029          # orders up to then are placed before it is known which forecast comes true

workload:                     # one typical call, for the commands about one call
  imports: 1400
  exports: 1200
  double_cycling: 20%

quay:
  length: 850 m
  vessel_length: 260 m        # for a list of calls that has no lengths
  setup: 2 h
  crane_intensity: {700: 2.5, 2600: 5}
  call_spread: 15%
  promised_rate: 60/h         # contracts promise the setup, and then this many boxes an hour
  on_time: 90%
  extension:
    length: 350 m
    available: 2
    price: 60000000
    life: 50 years            # OpenTISim
    upkeep: 1%                # of the price, each year
    lead_time: 2 years        # OpenTISim

yard:
  dwell: 5 days
  block:
    slots: 1800               # TEU
    cranes: 2                 # one at each end
    landside: 1               # so one serves the trucks, and one the AGVs
    price: 5000000
    life: 40 years            # OpenTISim
    upkeep: 1%
    lead_time: 1 year         # OpenTISim
    least_order: 6            # blocks are built several at a time, each with its cranes
  gate_peak: 3                # OpenTISim: the busiest hour has an eighth of the day's trucks
  truck_wait: 10 min

quay_cranes:
  time: 178 s                 # 160 s, and its share of a stoppage of 10 min after each 90
  single_cycle_time: 111 s    # 100 s, and the same. With `stops` in place of that share, the work is simulated
  available: 36               # on the whole site
  owned: 9
  age: 8 years
  price: 10000000
  life: 30 years
  upkeep: 2%
  running: 40                 # for each hour of work
  crew: 140                   # for each hour at a vessel
  lead_time: 2 years
  least_order: 2

import_yard_cranes: &yard
  time: 2 min
  available: 80
  owned: 18
  age: 8 years
  price: 2500000
  life: 25 years
  upkeep: 2%
  running: 25
  lead_time: 1 year
export_yard_cranes: *yard     # the same again: 36 cranes, in 18 blocks

agvs:
  available: 240
  owned: {2019: 40, 2024: 20} # by the year of entering service
  availability: 90%
  price: 550000
  life: 12 years
  upkeep: 5%
  running: 4
  lead_time: 1 year
  least_order: 12

travel:
  quay_to_import: 2.5 min
  import_to_export: 1.5 min
  export_to_quay: 2.5 min

cases:
  slow growth: {demand.growth: 4%}
  fast growth: {demand.growth: 9%}
