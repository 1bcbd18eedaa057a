"""The version stands here, since asking `importlib.metadata` would add a tenth to the prompt's start."""

__version__ = "0.1.0"
