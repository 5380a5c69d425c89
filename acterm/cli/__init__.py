"""The command line: options, then a study, then output. No arithmetic."""
