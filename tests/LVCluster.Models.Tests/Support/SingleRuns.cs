namespace LVCluster.Models.Tests;

/// <summary>One finished run, with its cells and tables by name.</summary>
internal sealed class Solved(RunSettings settings, RunResult result)
{
    public RunResult Result => result;

    public double this[string column] => result.Cell(settings.Model, column);

    public string Label(string column) => RunSummary.Columns(settings.Model).First(entry => entry.Name == column).Labels[(int)this[column]];

    /// <summary>One column of a recording, row by row.</summary>
    public double[] Table(string recording, string column)
    {
        var (index, request) = settings.Recordings.Index().First(entry => entry.Item.Recording.Name == recording);
        List<Column> columns = [.. request.Recording.Keys(settings.Model), .. request.Recording.Values(settings.Model)];
        var position = columns.FindIndex(entry => entry.Name == column);
        return [.. result.Recordings[index].Chunk(columns.Count).Select(row => row[position])];
    }
}

internal static class SingleRuns
{
    /// <summary>Runs one point with the named recordings at their default options.</summary>
    public static Solved Solve(this Model model, ParameterSet point, int discard = 0, int replica = 0, params string[] record)
    {
        var settings = new RunSettings(model)
        {
            Discard = discard,
            Recordings = [.. record.Select(name => new RecordingRequest(model.Recordings.Single(recording => recording.Name == name)))],
        };
        return new Solved(settings, BatchExecution.Complete(settings, [point], replica)[0]);
    }

    /// <summary>Asserts agreement to five significant digits, whatever the leading one.</summary>
    public static void AssertFiveDigits(double expected, double actual) => Assert.Equal(expected, actual, 5e-6 * Math.Abs(expected));

    /// <summary>Bisects for the value at which a condition changes, to a relative 1e-7.</summary>
    public static double Boundary(double low, double high, Func<double, bool> condition)
    {
        var atLow = condition(low);
        Assert.NotEqual(atLow, condition(high));
        while (high - low > 1e-7 * high)
        {
            var middle = (low + high) / 2;
            if (condition(middle) == atLow) low = middle;
            else high = middle;
        }
        return (low + high) / 2;
    }
}
