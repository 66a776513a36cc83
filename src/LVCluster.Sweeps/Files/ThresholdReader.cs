namespace LVCluster.Sweeps;

/// <summary>Reads the `threshold` block.</summary>
internal static class ThresholdReader
{
    public static readonly RealParameter Tolerance = new("tolerance", 1, "Width of the 95% interval to refine to") { ExcludesMin = true };
    private static readonly IntegerParameter Budget = new("budget", 1, "Most runs that refinement may add") { Min = 1, Max = Limits.Runs };
    public static readonly ChoiceParameter By = new("by", ["survival", "persistence", "sizes", "spreading"], "The way to the threshold");

    public static ThresholdRequest Read(HoconValue value, Sweep sweep, Problems problems)
    {
        var (model, grid) = (sweep.Model, sweep.Grid);
        var block = Block.Of(value, "threshold", $"threshold {{ axis = NAME, of = {model.Species[0]} }}");
        block.RefuseOthers(["axis", "of", By.Name, Tolerance.Name, Budget.Name, .. ExtrapolationReader.Keys], "threshold has no key", problems);

        var flags = model.Measures.Where(measure => measure.Type == ColumnType.Flag).Select(measure => measure.Name);
        string[] subjects = [.. model.Species, ThresholdRequest.Coexistence, .. model.StepMeasures, .. flags];
        var axis = ReadAxis(block, model, grid);
        var request = new ThresholdRequest(axis, block["of"] is { } of ? Scalars.Word(of.Value, "of", subjects) : subjects[0]);
        var method = block.Optional(By.Name) is { } by ? (ThresholdMethod)Scalars.Read(by.Value, By) : ThresholdMethod.Survival;
        if (method == ThresholdMethod.Persistence) request = ByPersistence(request, model, block[By.Name]!.Place);
        if (block.Optional(Tolerance.Name) is { } tolerance) request = request with { Tolerance = Scalars.Read(tolerance.Value, Tolerance) };
        if (sweep.Settings.IsBundled) request = request with { Budget = ThresholdRequest.BundlesOfABudget * sweep.Settings.BundleReplicas };
        request = ExtrapolationReader.Read(block, request, sweep, method);
        if ((request.IsByPersistence || request.Extrapolation is not null) && model.DriftsAt(grid.Origin))
        {
            throw block.Place.Refuse($"{(method == ThresholdMethod.Survival ? "extrapolate" : $"by = {By.Choices[(int)method]}")} is about the long run, and this rule's rates read the time. "
                + "Say with model.cycle after how many steps they repeat, or find the threshold by survival.");
        }
        return block[Budget.Name] is { } budget ? request with { Budget = (int)Scalars.Read(budget.Value, Budget) } : request;
    }

    private static ThresholdRequest ByPersistence(ThresholdRequest request, Model model, Place place) =>
        request.Of == ThresholdRequest.Coexistence || model.Species.Contains(request.Of)
            ? request with { IsByPersistence = true }
            : throw place.Refuse($"persistence asks whether a species would grow when rare, and {request.Of} is a measure. "
                + "Set of to a species or coexistence, or remove by.");

    private static Parameter ReadAxis(Block block, Model model, Grid grid)
    {
        var numeric = model.Parameters.Where(parameter => parameter is RealParameter or IntegerParameter).ToList();
        var swept = grid.Axes.Where(axis => axis.Parameters is [var only] && numeric.Contains(only)).ToList();
        var field = block["axis"];
        var place = field?.Place ?? block.Place;
        if (field is null && swept.Count != 1) throw place.Refuse("threshold does not say along which parameter to look. Add axis = NAME.");

        var name = field is null ? swept[0].Name : NameOf(field.Value, model, numeric);
        var howToRemove = place.IsOverride ? "" : " (--set threshold=null)";
        var axis = swept.Find(axis => axis.Name == name) ?? throw place.Refuse(
            $"a threshold along {name} needs several values of it. Give {name} a list or range in parameters, or remove threshold{howToRemove}.");
        if (!double.IsFinite(axis.Rows[^1][0]))
            throw place.Refuse($"a threshold cannot be placed along an axis that has inf. Give {name} finite values.");
        return axis.Parameters[0];
    }

    private static string NameOf(HoconValue axis, Model model, List<Parameter> numeric) =>
        (axis is HoconText word ? Symbols.Find(model, word.Text)?.Parameter : null)
        ?? Scalars.Word(axis, "the threshold's axis", [.. numeric.Select(parameter => parameter.Name)]);
}
