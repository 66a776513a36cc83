using System.Text;
using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Turns a resolved document into a sweep: first each key by itself, then what must fit together.</summary>
internal sealed class SweepReader
{
    private static readonly IntegerParameter Replicas =
        new("replicas", SweepFile.DefaultReplicas, "Runs of each point") { Min = 1, Max = Limits.Runs };
    private static readonly IntegerParameter Discard = new("discard", 0, "Steps left out of the means");
    private static readonly ChoiceParameter NoiseChoice =
        new("noise", ["common", "independent", "bundled", "wide"], "Which runs share random numbers");

    /// <summary>A grid of larger lattices would need too much memory for 512 replicas.</summary>
    private const int MostSitesOfWideByDefault = 1 << 20;

    private readonly Problems problems = new();
    private readonly ILookup<string, string?> substituted;
    private readonly Block file;
    private readonly ModelBlockReader? definition;
    private readonly Model model;
    private readonly GridReader coordinates;
    private readonly RecordingsReader recordings;

    public SweepReader(HoconDocument document, ModelCatalog models)
    {
        substituted = document.Substituted.ToLookup(path => path[0], path => path.ElementAtOrDefault(1));
        file = new Block(document.Root);
        problems.Notes.AddRange(document.Notes);
        if (file["model"]?.Value is HoconObject block) definition = new ModelBlockReader(block, problems, IsGiven);
        model = definition?.ToModel(HasRandomSeasons()) ?? ReadModel(models);
        coordinates = new GridReader(model, problems);
        recordings = new RecordingsReader(model, problems, substituted.Contains);
    }

    public Model Model => model;

    /// <summary>Whether it sets a parameter by a paper's symbol, which only a reading that knows the model can merge with the parameter's name.</summary>
    public bool UsesSymbols => GivenParameters.Any(given => (Symbols.Find(model, given.Key) ?? Symbols.Find(model, $"{given.Key}+")) is not null);

    private IEnumerable<HoconField> GivenParameters =>
        new[] { file["parameters"]?.Value }.Concat((file["points"]?.Value as HoconList)?.Items ?? []).OfType<HoconObject>().SelectMany(block => block.Fields);

    public Sweep Read()
    {
        var replicas = Read(Replicas);
        var settings = new RunSettings(model) { Discard = Read(Discard), Noise = (Noise)Read(NoiseChoice) };
        if (file["seed"] is { } seed) problems.Try(() => settings = settings with { Seed = ReadSeed(seed.Value) });
        coordinates.Read(file);
        settings = settings with { Recordings = recordings.Read(file) };
        RefuseUnknownKeys();
        RefuseIdleOverrides();
        problems.ThrowIfAny();
        if (definition is not null) CheckAgainst(definition, settings);

        if (model.IsDeterministic && replicas > 1 && file[Replicas.Name] is { } ignored)
            problems.Note(ignored.Place, $"{model} is deterministic, so each point runs once instead of {replicas} times.");
        var sweep = new Sweep(settings, coordinates.Build(), model.IsDeterministic ? 1 : replicas);
        if (settings.IsWide && (model is LaneModel lanes ? lanes.LackOfWideNoise : $"{model} is no such rule") is { } narrow)
        {
            throw PlaceOf(NoiseChoice.Name).Refuse("noise = wide is for reactions on a lattice, with one individual a site and constant rates, "
                + $"and {narrow}. Use noise = {(model is LaneModel { TakesBundles: true } ? "bundled" : "common")}.");
        }

        if (file.Optional("threshold") is { } threshold) problems.Try(() => sweep = WithThreshold(sweep, threshold.Value));
        if (sweep.Threshold is { IsByPersistence: true })
            sweep = sweep with { Settings = settings with { Recordings = [.. settings.Recordings, new(TrendRecording.Instance)] } };
        if (SpeedAdvice.LackOf(sweep) is { } lack) problems.Note(PlaceOf(NoiseChoice.Name), lack);
        CheckCounts(sweep);
        if (Encoding.UTF8.GetByteCount(SweepWriter.Resolved(sweep)) > Limits.FileBytes)
            problems.Add(file.Place, $"with everything spelled out, {TextFile.TooLarge}");
        problems.ThrowIfAny();
        return sweep with { Notes = problems.Notes };
    }

    /// <summary>Asks the model about every point, which is the slow part of reading a large sweep.</summary>
    public void CheckPoints(Sweep sweep)
    {
        if (new GridCheck(sweep.Settings, sweep.Grid).FirstRefusal() is { } refusal) throw Blame(refusal, sweep.Grid);
        if ((sweep.Model as ReactionModel)?.Rule.CheckCrowding(sweep.Grid.Points) is var (key, message)) throw definition!.PlaceOf(key)!.Value.Refuse(message);
    }

    /// <summary>Call it after <see cref="CheckPoints"/>, whose refusals are the plainer ones.</summary>
    public void CheckExtrapolation(Sweep sweep)
    {
        if (ExtrapolationCheck.FirstRefusal(sweep) is not var (point, (key, message), _)) return;
        var block = new Block((HoconObject)file["threshold"]!.Value);
        throw (block[key] ?? block[ExtrapolationReader.Extrapolate.Name] ?? block[ThresholdReader.By.Name]!).Place.Refuse(AtPoint(message, point, sweep.Grid));
    }

    /// <summary>A search by sizes is many replicas of few points, so it takes the widest noise that it can. Its budgets go by the noise.</summary>
    private Sweep WithThreshold(Sweep sweep, HoconValue block)
    {
        sweep = sweep with { Threshold = ThresholdReader.Read(block, sweep, problems) };
        if (sweep.Threshold.Method != ThresholdMethod.Sizes || file.Optional(NoiseChoice.Name) is not null) return sweep;

        var bundled = sweep with { Settings = sweep.Settings with { Noise = Noise.Bundled } };
        if (model is not LaneModel { LackOfWideNoise: null }
            || sweep.Grid.Sample(1000).Any(point => Math.Pow(point.Number(LatticeShape.SizeParameter), point[DefinedSpace.Dimensions]) > MostSitesOfWideByDefault)) return bundled;

        var wide = sweep with { Settings = sweep.Settings with { Noise = Noise.Wide }, Bundled = bundled };
        return wide with { Threshold = ThresholdReader.Read(block, wide, new Problems()) };
    }

    private Model ReadModel(ModelCatalog models)
    {
        var names = models.Models.Select(known => known.Name).ToList();
        var field = file["model"] ?? throw NoModel(names);
        var word = Scalars.Text(field.Value, "model", "Write one sweep file for each model.");
        if ((models.Find(word) ?? models.Find(Spelling.Match(word, names) ?? "")) is { } found) return found;
        throw field.Value.Place.Refuse(ExampleModel.Find(word) is { } example
            ? $"{example.Name} is an example of a model written as reactions. Start from its file: lvcluster models {example.Name} > my.conf"
            : $"there is no model {Spelling.Quote(word)}. {Spelling.Suggest(word, names)} A model of your own needs a model {{ }} block, or --plugin.");
    }

    private bool IsGiven(string name) => GivenParameters.Any(given => Spelling.Fold(given.Key) == Spelling.Fold(name) && given.Value is not HoconText { IsNull: true });

    /// <summary>Whether replicas of the rate equations can differ, which must be known before the grid is read.</summary>
    private bool HasRandomSeasons()
    {
        return new[] { file["parameters"], file["points"] }.Any(field => field is not null && SaysRandom(field.Value, isSwitching: false));

        static bool SaysRandom(HoconValue value, bool isSwitching) => value switch
        {
            HoconObject block => block.Fields.Any(field => SaysRandom(field.Value, isSwitching || field.Id == DefinedRule.Switching.Name)),
            HoconList list => list.Items.Any(item => SaysRandom(item, isSwitching)),
            _ => isSwitching && value is HoconText word && Spelling.Fold(word.Text.Trim()) == DefinedRule.Switching.Choices[1],
        };
    }

    private void CheckAgainst(ModelBlockReader written, RunSettings settings)
    {
        foreach (var parameter in model.Parameters.Where(parameter => !parameter.HasDefault && !coordinates.Covers(parameter)))
        {
            var others = model.Parameters.Where(other => other.HasDefault || coordinates.Covers(other)).Select(other => other.Name);
            var hint = coordinates.Sets(parameter.Name) ? "Some of points leave it out. "
                : Spelling.Nearest(parameter.Name, others) is { } nearest ? $"Did you mean \"{nearest}\"? "
                : null;
            problems.Try(() => throw written.NotGiven(parameter, hint));
        }
        foreach (var recording in settings.Recordings.Select(request => request.Recording))
        {
            if (DefinedNames.CollisionIn(recording, model) is not { } name) continue;
            problems.Add(written.PlaceOf("species")!.Value, $"{name} is the name of a column of {recording}, so a species cannot have it. Use another name.");
        }
        if (coordinates.Sets("l") && !coordinates.Sets(LatticeShape.SizeParameter.Name))
            problems.Note(PlaceOf("parameters"), "L is a parameter of your own here. If it is the side of the lattice, write size instead.");
        problems.ThrowIfAny();
    }

    private BadInputException NoModel(List<string> names)
    {
        static bool HoldsModel(HoconField outer) => outer.Value is HoconObject block && block.Fields.Any(inner => inner.Id == "model");

        if (file.Others([]).FirstOrDefault(HoldsModel) is { } wrapper)
        {
            return wrapper.Place.Refuse(
                $"model stands inside {Spelling.Quote(wrapper.Key)}. Move it, and the sweep's other settings, to the top level.");
        }
        return file.Others(SweepFile.Keys).FirstOrDefault(other => Spelling.Nearest(other.Key, ["model"]) is not null) is { } typo
            ? typo.Place.Refuse($"there is no key {Spelling.Quote(typo.Key)}. Did you mean \"model\"?")
            : file.Place.Refuse($"the file names no model. Add model = NAME, with one of: {string.Join(", ", names)}.");
    }

    private int Read(Parameter setting)
    {
        var value = setting.Default;
        if (file[setting.Name] is { } field) problems.Try(() => value = Scalars.Read(field.Value, setting));
        return (int)value;
    }

    private static long ReadSeed(HoconValue value)
    {
        var allowed = $"a whole number from 0 to {Limits.Seed}";
        NumberDoubts.Check(value, new RealParameter("seed", 1, "") { Max = Limits.Seed }, isWhole: true);
        var seed = Scalars.Exact(value, "seed", allowed);
        return seed % 1 == 0 && seed is >= 0 and <= Limits.Seed ? (long)seed : throw value.Place.Refuse($"seed cannot be {seed}. Use {allowed}.");
    }

    /// <summary>A key that a substitution reads is the user's own variable, unless it looks like a parameter that was meant to be set.</summary>
    private void RefuseUnknownKeys()
    {
        List<string> known = [.. SweepFile.Keys, .. recordings.KeysIn(file)];
        List<string> parameters = [.. model.Parameters.Select(parameter => parameter.Name)];
        foreach (var field in file.Others(known))
        {
            var parameter = Spelling.Match(field.Key, parameters);
            if (substituted.Contains(field.Id) && (parameter is null || coordinates.Sets(parameter))) continue;
            var symbol = Symbols.Find(model, field.Key);
            parameter ??= symbol?.Parameter;
            problems.Add(field.Place, parameter is not null
                ? $"{Spelling.Show(field.Key)} is a parameter of {model}, and does nothing at the top level. "
                    + $"Write parameters.{parameter} instead."
                : $"there is no key {Spelling.Quote(field.Key)}. {symbol?.Advice ?? Suggest(field)}");
        }

        string Suggest(HoconField field)
        {
            if (field.Id is "params" or "param" or "pars") return "Did you mean \"parameters\"?";
            if (Spelling.Nearest(field.Key, known) is { } key) return $"Did you mean \"{key}\"?";
            if (Spelling.Nearest(field.Key, parameters) is { } near) return $"Did you mean \"parameters.{near}\"?";
            return $"Use one of: {string.Join(", ", known)}. Your own variables go in vars {{ }}.";
        }
    }

    /// <summary>Any name is a valid variable, so a misspelt one in `--set` would otherwise change nothing without a word.</summary>
    private void RefuseIdleOverrides()
    {
        var used = substituted["vars"].ToHashSet();
        if (file["vars"]?.Value is not HoconObject variables || used.Contains(null)) return;
        foreach (var field in variables.Fields.Where(field => field.Place.IsOverride && !used.Contains(field.Id)))
            problems.Add(field.Place, $"nothing in the file uses the variable {Spelling.Quote(field.Key)}. Check its spelling, or leave it out.");
    }

    private void CheckCounts(Sweep sweep)
    {
        var steps = StepsOf(sweep.Grid).ToList();
        var (shortest, longest) = (steps.Min(), steps.Max());
        if (sweep.Settings.Discard >= shortest)
        {
            problems.Add(PlaceOf(Discard.Name),
                $"discard = {sweep.Settings.Discard} leaves nothing of steps = {shortest} to average. Use a discard below steps.");
        }
        if (sweep.Runs > Limits.Runs)
        {
            problems.Add(PlaceOf(Replicas.Name), $"{sweep.Replicas:N0} replicas of {sweep.Grid.Count:N0} points are more than "
                + $"the limit of {Limits.Runs:N0} runs. Use fewer, or split the sweep.");
        }
        foreach (var request in sweep.Settings.Recordings.Where(request => request.At.Count > 0 && request.At[^1] > longest))
        {
            problems.Add(recordings.PlaceOf(request.Recording, RecordingsReader.At.Name) ?? file.Place,
                $"{request.Recording} is asked for at step {request.At[^1]}, but steps = {longest}. Use an earlier step in at, or more steps.");
        }
    }

    private static IEnumerable<int> StepsOf(Grid grid)
    {
        if (grid.Axes.FirstOrDefault(axis => axis.Parameters.Contains(Model.Steps)) is not { } axis) return [grid.Origin[Model.Steps]];
        var column = axis.Parameters.ToList().IndexOf(Model.Steps);
        return axis.Rows.Select(row => (int)row[column]);
    }

    private BadInputException Blame(GridCheck.Refusal refusal, Grid grid)
    {
        var (point, (key, message), recording) = refusal;
        var ofRecording = recording is null ? null : recordings.PlaceOf(recording, key);
        var place = ofRecording ?? definition?.PlaceOf(key) ?? coordinates.PlaceOf(key, point) ?? (file[key] ?? file["parameters"])?.Place ?? PlaceOf("model");
        return place.Refuse(AtPoint(message, point, grid));
    }

    private static string AtPoint(string message, ParameterSet point, Grid grid)
    {
        var varied = grid.Axes.SelectMany(axis => axis.Parameters)
            .Select(parameter => $"{parameter} = {parameter.Format(point.Number(parameter))}");
        return grid.Axes.Count == 0 ? message : $"{message} (At the point {string.Join(", ", varied)}.)";
    }

    private Place PlaceOf(string key) => file[key]?.Place ?? file.Place;
}
