"""What a log shows: visits, hours on duty, the gaps between visits, and queues. Nothing here is fitted."""
