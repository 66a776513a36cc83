namespace LVCluster.Sweeps;

/// <summary>Where something was written: a line of a file, or a `--set` option, which has no lines.</summary>
internal readonly record struct Place(string Source, int Line)
{
    public bool IsOverride => Line == 0;

    public BadInputException Refuse(string problem) =>
        new($"{this}: {problem}{(problem.Contains('\uFFFD') ? " The \uFFFD is a letter in another encoding: save the file as UTF-8." : "")}");

    public override string ToString() => IsOverride ? Source : $"{Source}:{Line}";
}
