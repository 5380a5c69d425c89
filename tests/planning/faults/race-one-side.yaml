workload: {imports: 600, exports: 600}
quay_cranes: {time: 2.7 min, cost: 5.5, available: 5, cv: 0.05, queue: per_crane}
import_yard_cranes: {time: 1.2 min, cost: 4.8, available: 4, cv: 0.05, queue: per_crane}
export_yard_cranes: {time: 2.8 min, cost: 0.6, available: 4, cv: 0.05, queue: per_crane}
agvs: {cost: 2.5, available: 24}
travel: {quay_to_import: 2.5 min, import_to_export: 0.5 min, export_to_quay: 1.0 min, cv: 0.05}
berth_cost: 14.3
