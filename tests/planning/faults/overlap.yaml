name: Slow yard, single cycling
workload: {imports: 300, exports: 300, double_cycling: 0%}
quay_cranes: {time: 100 s, single_cycle_time: 100 s, cost: 450, available: 4, cv: 0.3}
import_yard_cranes: {time: 4 min, cost: 175, available: 2, cv: 0.3}
export_yard_cranes: {time: 4 min, cost: 175, available: 2, cv: 0.3}
agvs: {cost: 100, available: 30}
travel: {quay_to_import: 2 min, import_to_export: 1 min, export_to_quay: 2 min, cv: 0.2}
