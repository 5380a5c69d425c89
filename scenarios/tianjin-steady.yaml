# Tianjin Port with steadier times than the exponential ones that the paper assumes.
# A cv other than 1 makes simulation the method. The cvs, the 30 AGVs and the deadline are ours.
# Compare with the exponential answer: acterm solve tianjin-steady --method buzen
version: 1
name: Tianjin Port, steady times

workload:
  imports: 4000
  exports: 4000
  deadline: 65 h              # tight enough that the cheapest plan of all misses it
  # confidence: 95%           # meet the deadline 19 times in 20, and not only on average

quay_cranes: {rate: 0.35/min, cost: 4.5, available: 3, cv: 0.3}
import_yard_cranes: {rate: 0.41/min, cost: 1.75, available: 3, cv: 0.3}
export_yard_cranes: {rate: 0.49/min, cost: 1.75, available: 3, cv: 0.3}
agvs: {cost: 1, available: 30}

travel:
  quay_to_import: 3.57 min
  import_to_export: 5 min
  export_to_quay: 3.45 min
  cv: 0.2

schedules: [1+1+1, 1+2+2, 2+2+2, 2+3+3, 3+3+3]
