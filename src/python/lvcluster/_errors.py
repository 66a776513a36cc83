class LVClusterError(Exception):
    """The program could not do what was asked, as when the disk is full. Stored runs are safe."""


class BadInputError(LVClusterError, ValueError):
    """The sweep, an option or the folder cannot be used. Nothing was changed."""
