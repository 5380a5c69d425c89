"""From a list of calls and a plan to who lies where and when, and how good that service is."""
