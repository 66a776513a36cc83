namespace LVCluster.Analysis;

/// <summary>Streams the numbers of each run out of a recording's rows.</summary>
internal sealed class RunNumbers(NumberRows rows)
{
    /// <summary>For each number, its value at each step of the run that is being read.</summary>
    private readonly Dictionary<double, double>[] steps = [.. Enumerable.Range(0, rows.Count).Select(_ => new Dictionary<double, double>())];

    public IEnumerable<(RunId Run, double[] Numbers)> In(ParquetInput part)
    {
        int[] needed = [.. Enumerable.Range(0, rows.Keys.Count).Where(rows.Needs)];
        string[] names = [Schemas.RunId.Name, .. needed.Select(key => rows.Keys[key].Name), .. rows.Values.Select(value => value.Name)];
        var key = new double[rows.Keys.Count];

        // A run's rows may go on in the next row group.
        string? run = null;
        foreach (var table in part.RowGroups(names))
        {
            var ids = table.Texts(Schemas.RunId.Name);
            var keys = Array.ConvertAll(needed, key => StoredRuns.AsNumbers(table, rows.Keys[key]));
            double[][] values = [.. rows.Values.Select(value => StoredRuns.AsNumbers(table, value))];
            for (var row = 0; row < ids.Length; row++)
            {
                if (run is not null && ids[row] != run) yield return Take(part, run);
                run = ids[row];
                for (var i = 0; i < needed.Length; i++) key[needed[i]] = keys[i][row];
                Add(key, values, row);
            }
        }
        if (run is not null) yield return Take(part, run);
    }

    private void Add(double[] key, double[][] values, int row)
    {
        var step = rows.StepOf(key);
        for (var number = 0; number < steps.Length; number++)
        {
            if (!rows.Has(number, key)) continue;
            var value = values[rows.SourceOf[number]][row];
            if (double.IsFinite(value)) steps[number][step] = value;
            else steps[number].TryAdd(step, double.NaN);
        }
    }

    private (RunId Run, double[] Numbers) Take(ParquetInput part, string run)
    {
        var numbers = Array.ConvertAll(steps, values => Resampler.OfReplicas.MeanOf([.. rows.Counted(values)]).Value);
        foreach (var values in steps) values.Clear();
        return (part.Decode(() => RunId.Parse(run)), numbers);
    }
}
