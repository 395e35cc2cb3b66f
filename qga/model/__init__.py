"""The learned cost of an assembly step: its inputs, its network and its weights."""
