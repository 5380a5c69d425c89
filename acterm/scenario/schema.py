from acterm.scenario.keys import json_schema as json_schema
