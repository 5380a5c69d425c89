# Which concept should a new terminal have? The base has AGVs and twin stacking cranes, and the cases have the others.
# A figure with a source says so. All others are illustrative, and say why they are of that size: put in your own.
# OpenTISim is TU Delft's terminal investment model, whose defaults follow PIANC. Dollars are taken at 0.90 EUR.
#
#   acterm compare terminal-concepts -o concepts.html             the four side by side
#   acterm invest terminal-concepts --case "shuttle carriers"     one of them in full
#   acterm fleet terminal-concepts --case tractors --set demand.teu=1800000 --set quay.length=900m
version: 1
name: Concepts for a new terminal, illustrative figures
currency: EUR
method: buzen                 # a quick, approximate formula. Check the two best with --method simulation

demand:
  first_year: 2030
  teu: 1500000                # across the quay
  teu_per_box: 1.6
  growth: 4%
  peak: 1.25                  # OpenTISim has 1.3 for the terminal and 1.2 for its stacks
  transshipment: 20%
  arrivals: regular           # liner services come in their weekly windows, give or take quay.arrival_spread
  vessels:
    feeder: {share: 20%, imports: 350, exports: 350, length: 170 m}
    mainline: {share: 80%, imports: 1400, exports: 1200, length: 300 m}

finance:
  years: 10
  discount_rate: 8%
  first_order_year: 2028
  payment: spread
  fixed_cost: 15000000        # overheads, and the rent of the quay, which the port builds whatever the concept

workload:                     # one typical call, for the commands about one call
  imports: 1400
  exports: 1200
  double_cycling: 0%          # it is still rare

energy: {price: 0.15, co2: 0.25}    # a kWh. Every concept is taken to be electric

quay:
  length: 1200 m
  vessel_length: 260 m        # for a list of calls that has no lengths
  setup: 2 h                  # mooring and lashing
  crane_intensity: {700: 2.5, 2600: 5}
  arrival_spread: 4 h
  call_spread: 15%
  promised_rate: 60/h         # contracts promise the setup, and then this many boxes an hour, waiting included
  on_time: 90%

yard:
  dwell: 5 days
  block:
    slots: 1800               # TEU: 8 wide, 5 high and 45 long
    cranes: 2                 # one at each end
    landside: 1               # so one serves the trucks, and one the vehicles
    price: 5000000            # paving, rails and power
    life: 40 years            # OpenTISim
    upkeep: 1%
    lead_time: 1 year         # OpenTISim
    least_order: 3
  gate_peak: 3                # OpenTISim: the busiest hour has an eighth of the day's trucks
  truck_wait: 10 min

quay_cranes:
  time: 170 s
  single_cycle_time: 110 s    # 33 boxes an hour while it works
  handover: 20 s
  stops: {every: 90 min, time: 10 min}    # hatch covers, breaks and faults
  available: 45
  owned: 0
  availability: 93%
  price: 14600000             # an order of 2023: en.portnews.ru/news/346688
  life: 30 years
  upkeep: 2%
  running: 20
  crew: 180                   # its driver, and its share of the lashers and checkers
  lead_time: 2 years
  power: {working: 300 kW, idle: 30 kW}

import_yard_cranes: &yard
  time: 2 min
  handover: 30 s
  available: 100
  owned: 0
  price: 3600000              # a stacking crane in 2023: en.portnews.ru/news/346960
  life: 25 years
  upkeep: 2%
  running: 8
  lead_time: 1 year
  power: {working: 90 kW, idle: 8 kW}
export_yard_cranes: *yard

agvs:
  available: 400
  owned: 0
  availability: 90%
  price: 650000               # with its share of the chargers and the control system
  life: 15 years
  upkeep: 5%
  running: 3
  lead_time: 1 year
  least_order: 6
  power: {working: 40 kW, idle: 2 kW}

travel:
  quay_to_import: 3 min       # some 550 m at 3 m/s, with curves and crossings
  import_to_export: 1.5 min
  export_to_quay: 3 min

cases:
  lift-AGVs:                  # they set boxes down on racks at the blocks, and still wait under the quay crane
    agvs: {name: lift-AGVs, price: 750000}
    import_yard_cranes.buffer: 4
    export_yard_cranes.buffer: 4
    yard.block.price: 5200000     # with its racks
  shuttle carriers:           # manned; they pick boxes up and set them down at both ends, and drive faster
    agvs:
      name: shuttle carriers
      price: 830000           # USD 0.92 million in 2019: the Port of Virginia's order of 25
      crew: 60
      running: 8
      least_order: 3
      power.working: 70 kW
    quay_cranes.buffer: 3
    import_yard_cranes.buffer: 4
    export_yard_cranes.buffer: 4
    travel: {quay_to_import: 2.2 min, import_to_export: 1.1 min, export_to_quay: 2.2 min}    # 4.2 m/s
  tractors:                   # manned, with one manned RTG to each block, which serves the trucks too
    agvs:
      name: tractors
      price: 77000            # OpenTISim: USD 85,000
      life: 10 years          # OpenTISim
      crew: 50
      running: 5
    yard.block: {slots: 900, cranes: 1, landside: 0, price: 1800000}    # TEU: 6 wide, 5 high and 30 long; no rails
    import_yard_cranes: &rtg
      price: 1700000          # USD 1.9 million in 2019: the Georgia Ports Authority's order of 20
      life: 20 years
      crew: 60
    export_yard_cranes: *rtg
