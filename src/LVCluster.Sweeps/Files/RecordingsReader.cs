namespace LVCluster.Sweeps;

/// <summary>Reads `record` and the block of options that each recording may have.</summary>
/// <param name="isSubstituted">Whether a substitution reads a top-level key, given its id.</param>
internal sealed class RecordingsReader(Model model, Problems problems, Func<string, bool> isSubstituted)
{
    public static readonly IntegerParameter At = new("at", 0, "The steps to record; the last one if left out") { Unit = "steps" };
    public static readonly ChoiceParameter Keep =
        new("keep", ["runs", "mean"], "Store every run's rows, or only each point's mean and standard error");

    private readonly Dictionary<Recording, Place> asked = [];
    private readonly Dictionary<Recording, Block> blocks = [];

    /// <summary>In the model's order.</summary>
    public IReadOnlyList<RecordingRequest> Read(Block file)
    {
        if (file.Optional("record") is { } record)
            foreach (var item in (record.Value as HoconList)?.Items ?? [record.Value]) problems.Try(() => asked[Find(item)] = item.Place);

        List<RecordingRequest> requests = [];
        foreach (var recording in model.Recordings)
        {
            var request = new RecordingRequest(recording);
            var options = IsVariable(file, recording) ? null : file.Optional(recording.Name);
            if (options is not null) problems.Try(() => request = ReadOptions(request, options.Value));
            if (recording.IsAlwaysOn || asked.ContainsKey(recording)) requests.Add(request);
            else if (options is not null)
                problems.Note(options.Place, $"{recording} has options but is not recorded. Add it to record = [ ] to store it.");
        }
        return requests;
    }

    /// <summary>The top-level keys that are for recordings.</summary>
    public IEnumerable<string> KeysIn(Block file) => model.Recordings.Where(recording => !IsVariable(file, recording)).Select(recording => recording.Name);

    /// <summary>Where an option was given, or else its block, or else its entry in `record`.</summary>
    public Place? PlaceOf(Recording recording, string option) => blocks.TryGetValue(recording, out var block)
        ? block[option]?.Place ?? block.Place
        : asked.TryGetValue(recording, out var place) ? place : null;

    private static List<string> KeysOf(Recording recording) =>
        [.. recording.Options.Select(option => option.Name), .. recording.TakesChosenSteps ? [At.Name] : Array.Empty<string>(), Keep.Name];

    /// <summary>A file older than a recording may have a variable of its name: a key that a substitution reads, and that cannot be the options.</summary>
    private bool IsVariable(Block file, Recording recording) => file[recording.Name] is { } field && isSubstituted(field.Id)
        && (field.Value is not HoconObject block || (!asked.ContainsKey(recording) && new Block(block).Others(KeysOf(recording)).Any()));

    private Recording Find(HoconValue item)
    {
        var names = model.Recordings.Select(recording => recording.Name).ToList();
        var word = Scalars.Text(item, "each entry of record", "Write it like record = [series].");
        var name = Spelling.Match(word, names)
            ?? throw item.Place.Refuse($"{model} has no recording {Spelling.Quote(word)}. {Spelling.Suggest(word, names)}");
        return model.Recordings[names.IndexOf(name)];
    }

    private RecordingRequest ReadOptions(RecordingRequest request, HoconValue value)
    {
        var recording = request.Recording;
        var example = $"{recording} {{ keep = mean }}, and ask for it with record = [{recording}]";
        var block = blocks[recording] = Block.Of(value, recording.Name, example);
        block.RefuseOthers(KeysOf(recording), $"{recording} has no option", problems);

        foreach (var option in recording.Options)
        {
            if (block[option.Name] is not { } field) continue;
            problems.Try(() => request = request with { Options = request.Options.With(option.Name, Scalars.Read(field.Value, option)) });
        }
        if (block[Keep.Name] is { } keep) problems.Try(() => request = request with { MeanOnly = Scalars.Read(keep.Value, Keep) != 0 });
        if (!recording.TakesChosenSteps || block.Optional(At.Name) is not { } at) return request;

        var steps = new AxisReader(At, problems).Read(at.Value).Rows;
        return request with { At = steps is RangeOf<double[]> range ? range.As(row => (int)row[0]) : steps.Select(row => (int)row[0]).ToList() };
    }
}
