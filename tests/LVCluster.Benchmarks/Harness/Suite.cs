namespace LVCluster.Benchmarks;

/// <summary>One table of the benchmarks. A subclass is found by itself.</summary>
internal abstract class Suite
{
    public abstract string Name { get; }

    /// <summary>One line, with no full stop.</summary>
    public abstract string Summary { get; }

    /// <summary>The rows that can be asked for one by one, as in <c>suite:row,row</c>.</summary>
    public virtual IReadOnlyList<string> Rows => [];

    /// <summary>Measures and prints to standard output.</summary>
    /// <param name="rows">Those of <see cref="Rows"/> that were asked for; all of them by default.</param>
    public abstract void Run(Workbench bench, IReadOnlyList<string> rows);
}

/// <summary>A benchmark could not be measured; the message says why.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
