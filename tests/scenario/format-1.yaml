version: 1
name: Every key of format 1
method: simulation
workload: {imports: 2300, exports: 1500, deadline: 30 h, double_cycling: 60%, confidence: 95%}
quay_cranes:
  time: 170 s
  single_cycle_time: 105 s
  cost: 450
  available: 2..6
  queue: shared
  cv: 0.3
  power: {working: 300 kW, idle: 40 kW}
import_yard_cranes: {rate: 0.5/min, cost: 175, available: "2..6:2", queue: per_crane, cv: 0.4, power: {working: 120 kW}}
export_yard_cranes: {rate: 24 moves per hour, cost: 175, available: [3, 5, 8], queue: per_crane, cv: 1}
agvs:
  cost: 100
  available: 50
  charging: {after_driving: 8 h, time: 1 h, chargers: 3, cost: 5, cv: 0.1, power: {working: 10 kW, idle: 1 kW}}
  power: {working: 45 kW, idle: 4 kW}
travel: {quay_to_import: 3 min, import_to_export: 90 s, export_to_quay: 2.5 min, cv: 0.2}
berth_cost: 3000
energy: {price: 0.12, co2: 0.4}
schedules: [2+2+3, 4QC+4YC+5YC]
cases:
  dearer AGVs: {agvs.cost: 130}
  no deadline: {workload: {deadline: none, confidence: none}}
