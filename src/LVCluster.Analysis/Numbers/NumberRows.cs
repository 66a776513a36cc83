namespace LVCluster.Analysis;

/// <summary>Which rows and steps of a recording its <see cref="RunNumber"/>s rest on.</summary>
internal sealed class NumberRows
{
    private readonly (int Key, int Label)[][] labels;
    private readonly int stepKey, discard;

    public NumberRows(RunSettings settings, Recording recording)
    {
        var numbers = recording.Numbers(settings.Model);
        Keys = [.. recording.Keys(settings.Model)];
        Values = [.. recording.Values(settings.Model).Where(value => numbers.Any(number => number.Source == value.Name))];
        SourceOf = [.. numbers.Select(number => PositionIn(Values, number.Source))];
        labels = [.. numbers.Select(number => number.Labels.Select(label => (PositionIn(Keys, label.Key), label.Label)).ToArray())];
        (stepKey, discard) = (Keys.FindIndex(key => key.Name == RecordedColumns.Step.Name), settings.Discard);

        static int PositionIn(List<Column> columns, string name) => columns.Index().First(column => column.Item.Name == name).Index;
    }

    public List<Column> Keys { get; }

    /// <summary>Those that some number comes from, in the recording's order.</summary>
    public List<Column> Values { get; }

    /// <summary>For each number, its position among the <see cref="Values"/>.</summary>
    public int[] SourceOf { get; }

    public int Count => SourceOf.Length;

    /// <summary>Whether <see cref="Has"/> or <see cref="StepOf"/> reads a key.</summary>
    public bool Needs(int key) => key == stepKey || labels.SelectMany(ofNumber => ofNumber).Any(label => label.Key == key);

    public bool Has(int number, ReadOnlySpan<double> keys)
    {
        foreach (var (key, label) in labels[number])
            if (keys[key] != label) return false;
        return true;
    }

    /// <summary>A recording without steps has all its rows at one.</summary>
    public double StepOf(ReadOnlySpan<double> keys) => stepKey < 0 ? 0 : keys[stepKey];

    /// <summary>Those after discard, or else the last.</summary>
    public IEnumerable<T> Counted<T>(Dictionary<double, T> steps)
    {
        var last = steps.Keys.DefaultIfEmpty().Max();
        return steps.Where(step => step.Key > discard || step.Key == last).OrderBy(step => step.Key).Select(step => step.Value);
    }
}
