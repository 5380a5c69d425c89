from acterm.terminal.ceilings import *  # noqa: F403
