# A terminal about the size of Yangshan IV as planned (26 QCs, 120 YCs): 18.7 million plans to choose from.
# Times and prices are Tianjin's; the workload and the fleet limit are illustrative.
version: 1
name: Large terminal

workload:
  imports: 20000
  exports: 20000

quay_cranes: {rate: 0.35/min, cost: 4.5, available: 26}
import_yard_cranes: {rate: 0.41/min, cost: 1.75, available: 60}
export_yard_cranes: {rate: 0.49/min, cost: 1.75, available: 60}
agvs: {cost: 1, available: 200}

travel:
  quay_to_import: 3.57 min
  import_to_export: 5 min
  export_to_quay: 3.45 min
