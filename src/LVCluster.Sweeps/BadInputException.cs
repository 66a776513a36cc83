namespace LVCluster.Sweeps;

/// <summary>A sweep file, option or result folder cannot be used. The message says where, what, and what to do; nothing was changed.</summary>
public sealed class BadInputException(string message) : Exception(message);
