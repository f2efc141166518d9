"""The models: arrays and frames in, frozen dataclasses out, and no input or output."""
