namespace LVCluster.Sweeps;

/// <summary>Reads the keys of the `threshold` block that ask for the infinite lattice.</summary>
internal static class ExtrapolationReader
{
    public const string DirectedPercolation = "directed-percolation";

    /// <summary>Without a tolerance, the interval is to be this share of the axis as it is drawn.</summary>
    private const double DefaultShareOfAxis = 0.01;

    public static readonly FlagParameter Extrapolate = new("extrapolate", false, "Find the threshold of the infinite lattice");
    public static readonly ChoiceParameter Exponents = new("exponents", ["any", DirectedPercolation], "The universality class to assume");
    public static readonly IntegerParameter LargestSize = new("max_size", 2, "The largest size to run") { Min = 2, Max = LatticeShape.MaxSites };
    public static readonly RealParameter RelativeTolerance = new("relative_tolerance", 1, "The width as a share of the threshold") { ExcludesMin = true };
    private static readonly RealParameter MostUpdates = new("max_updates", 1, "Most sites times steps, or events of spreading, to add") { ExcludesMin = true, Max = 1e20 };

    public static IReadOnlyList<string> Keys { get; } = [Extrapolate.Name, Exponents.Name, MostUpdates.Name, LargestSize.Name, RelativeTolerance.Name];

    /// <param name="request">With the rest of the block read.</param>
    public static ThresholdRequest Read(Block block, ThresholdRequest request, Sweep sweep, ThresholdMethod method)
    {
        var asked = method >= ThresholdMethod.Sizes ? block[ThresholdReader.By.Name] : null;
        if (block.Optional(Extrapolate.Name) is { } flag)
        {
            if (Scalars.Read(flag.Value, Extrapolate) == 1) asked ??= flag;
            else if (method == ThresholdMethod.Sizes) throw flag.Place.Refuse("by = sizes extrapolates, and extrapolate is false. Remove one of them.");
        }

        if (asked is null)
        {
            // With `extrapolate = false` written out they may stay, so that one override turns it off.
            var idle = block.Optional(Extrapolate.Name) is null ? Keys.Select(block.Optional).FirstOrDefault(field => field is not null) : null;
            return idle is null ? request : throw idle.Place.Refuse($"{idle.Key} is for the infinite lattice. Add extrapolate = true or by = spreading, or remove it.");
        }
        var spreads = method == ThresholdMethod.Spreading;
        if ((spreads ? ObjectionToSpreading(request, sweep.Model) : ObjectionTo(request, sweep)) is { } objection) throw asked.Place.Refuse(objection);
        if (spreads && (block.Optional(LargestSize.Name) ?? block.Optional(Exponents.Name)) is { } ofSizes)
            throw ofSizes.Place.Refuse($"{ofSizes.Key} is for by = sizes. Spreading has no size and assumes no exponents, so remove it.");

        var isWide = sweep.Settings.IsWide && !spreads;
        var extrapolation = WithTolerance(block, request, sweep.Grid) with
        {
            IsBySpreading = spreads,
            MostUpdates = spreads ? Extrapolation.DefaultMostEvents : isWide ? Extrapolation.DefaultMostWideUpdates : Extrapolation.DefaultMostUpdates,
        };
        if (block.Optional(MostUpdates.Name) is { } updates) extrapolation = extrapolation with { MostUpdates = Scalars.Read(updates.Value, MostUpdates) };
        if (block.Optional(LargestSize.Name) is { } largest)
            extrapolation = extrapolation with { LargestSize = (int)Scalars.Read(largest.Value, LargestSize) };
        if (block.Optional(Exponents.Name) is { } exponents)
            extrapolation = extrapolation with { AssumesDirectedPercolation = Scalars.Read(exponents.Value, Exponents) != Exponents.Default };
        return request with { Extrapolation = extrapolation, Tolerance = null, Budget = isWide ? Extrapolation.DefaultWideBudget : Extrapolation.DefaultBudget };
    }

    private static Extrapolation WithTolerance(Block block, ThresholdRequest request, Grid grid)
    {
        var axis = grid.Axes.First(axis => axis.Parameters.Contains(request.Axis));
        var (low, high) = (axis.Rows[0][0], axis.Rows[^1][0]);
        if (block.Optional(RelativeTolerance.Name) is { } relative)
        {
            if (request.Tolerance is not null) throw relative.Place.Refuse($"threshold has both tolerance and {RelativeTolerance}. Keep one of them.");
            return low > 0
                ? new Extrapolation(Scalars.Read(relative.Value, RelativeTolerance)) { IsRelative = true }
                : throw relative.Place.Refuse($"{RelativeTolerance} needs every value of {request.Axis} above 0. Start higher, or use tolerance.");
        }
        if (request.Tolerance is { } given) return new Extrapolation(given);

        var share = DefaultShareOfAxis * (axis.IsLogarithmic ? PortableMath.Log(high) - PortableMath.Log(low) : high - low);
        // The result folder's sweep.conf spells it out, so it must be a value that can be read.
        var allowed = Math.Clamp(share, double.Epsilon, ThresholdReader.Tolerance.Max);
        return axis.IsLogarithmic ? new Extrapolation(Ranges.Tidy(allowed)) { IsRelative = true } : new Extrapolation(allowed);
    }

    private static string? ObjectionToSpreading(ThresholdRequest request, Model model) =>
        model is not ISpreadingModel
            ? $"spreading serves seasonal, exclusion and rules written as reactions on a lattice, and {model} is none of them. "
                + (model.Recordings.Any(recording => recording.Name == "spreading") ? "Use model = exclusion."
                    : $"Use by = {(model is ILatticeModel && !model.IsDeterministic ? "sizes" : "survival")}.")
        : request.Axis is not RealParameter ? $"spreading needs an axis that can take any value, and {request.Axis} is a whole number. Use a rate as the axis, or by = survival."
        : !model.Species.Contains(request.Of) ? $"spreading follows one individual of a species, which {request.Of} is not. Set of to a species, or use by = sizes."
        : null;

    private static string? ObjectionTo(ThresholdRequest request, Sweep sweep)
    {
        var model = sweep.Model;
        if (model is not ILatticeModel || model.IsDeterministic || !model.Parameters.Any(parameter => parameter.Name == LatticeShape.SizeParameter.Name))
            return $"extrapolate needs a random model on a lattice with a size, which {model} is not. Use a lattice model, or remove extrapolate.";
        if (request.Axis is not RealParameter)
            return $"extrapolate needs an axis that can take any value, and {request.Axis} is a whole number. Use a rate as the axis, or remove extrapolate.";
        if (request.Of != ThresholdRequest.Coexistence && !RunSummary.Followed(model).Contains(request.Of))
            return $"extrapolate needs times of extinction, and {request.Of} has none. Set of to a species or coexistence, or remove extrapolate.";
        if (request.IsByPersistence) return "extrapolate goes by times of extinction, not by persistence. Remove by or extrapolate.";
        return sweep.Settings.Recordings is [var first, ..]
            ? $"extrapolate makes up to millions of runs, and each would record {first.Recording}. Remove record, and record in a sweep of its own."
            : null;
    }
}
